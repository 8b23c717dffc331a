#include "telnet/server.h"

#include <stdlib.h>

#include "io/listener.h"
#include "io/tls.h"
#include "telnet/admission.h"
#include "telnet/client.h"
#include "util/alloc.h"

struct port {
    SLIST_ENTRY(port) link;
    struct telnet_server *server;
    struct listener *listener;
    struct session *session; /* NULL if it leads to the prompt */
    bool secure;
};

struct telnet_server {
    struct plant *plant;
    SLIST_HEAD(, port) ports;
    struct clients clients;
    struct tls_server *tls;
};

static void on_secured(void *context, const struct caller *caller)
{
    struct telnet_server *server = context;

    if (admission_admit(&server->clients, server->plant->config, caller, true))
        client_open(&server->clients, caller, server->plant);
}

static void on_accepted(void *context, const struct caller *caller)
{
    const struct port *port = context;
    struct telnet_server *server = port->server;

    if (!admission_admit(&server->clients, server->plant->config, caller,
                         port->session == NULL && !port->secure))
        return;
    if (port->secure)
        tls_server_take(server->tls, caller);
    else if (port->session != NULL)
        client_open_direct(&server->clients, caller, port->session);
    else
        client_open(&server->clients, caller, server->plant);
}

static bool open_port(struct telnet_server *server, const struct endpoint *endpoint,
                      struct session *session, struct error *error)
{
    struct port *port = xcalloc(1, sizeof *port);

    port->server = server;
    port->session = session;
    port->listener = listener_open(endpoint, on_accepted, port, error);
    if (port->listener == NULL) {
        free(port);
        return false;
    }
    SLIST_INSERT_HEAD(&server->ports, port, link);
    return true;
}

static bool open_direct_ports(struct telnet_server *server, const struct line *line,
                              struct error *error)
{
    const struct line_config *config = line_config(line);

    for (size_t i = 0; i < config->station_count; i++) {
        const struct station_config *station = &config->stations[i];

        if (station->port.host != NULL &&
            !open_port(server, &station->port, line_session(line, i), error))
            return error_set(error, "station %s: %s", station->name, error->text);
    }
    return true;
}

static bool open_secure_ports(struct telnet_server *server, const struct config *config,
                              struct error *error)
{
    if (config->tls_listen_count == 0)
        return true;

    struct tls_identity *identity =
        tls_identity_load(config->tls_certificate, config->tls_key, error);
    if (identity == NULL)
        return false;
    tls_server_present(server->tls, identity);
    for (size_t i = 0; i < config->tls_listen_count; i++) {
        if (!open_port(server, &config->tls_listens[i], NULL, error))
            return false;
        SLIST_FIRST(&server->ports)->secure = true;
    }
    return true;
}

struct telnet_server *telnet_server_open(const struct config *config,
                                         struct plant *plant, struct error *error)
{
    struct telnet_server *server = xcalloc(1, sizeof *server);
    bool opened = true;

    server->plant = plant;
    server->tls = tls_server_new(on_secured, server);
    for (size_t i = 0; opened && i < config->listen_count; i++)
        opened = open_port(server, &config->listens[i], NULL, error);
    for (size_t i = 0; opened && i < plant->line_count; i++)
        opened = open_direct_ports(server, plant->lines[i], error);
    if (opened && open_secure_ports(server, config, error))
        return server;
    telnet_server_close(server);
    return NULL;
}

void telnet_server_close(struct telnet_server *server)
{
    if (server == NULL)
        return;
    clients_dismiss(&server->clients, "fepd is stopping");
    tls_server_free(server->tls);
    while (!SLIST_EMPTY(&server->ports)) {
        struct port *port = SLIST_FIRST(&server->ports);

        SLIST_REMOVE_HEAD(&server->ports, link);
        listener_close(port->listener);
        free(port);
    }
    free(server);
}

struct clients *telnet_server_clients(struct telnet_server *server)
{
    return &server->clients;
}
