#include "telnet/server.h"

#include <stdlib.h>

#include "io/listener.h"
#include "io/tls.h"
#include "telnet/clients.h"
#include "telnet/ports.h"
#include "util/alloc.h"

struct telnet_server {
    struct registry *registry;
    struct telnet_ports ports;
    struct clients clients;
    struct tls_server *tls;
    struct tls_identity *identity; /* prepared, and not yet in force */
};

static void on_secured(void *context, const struct caller *caller)
{
    struct telnet_server *server = context;

    if (clients_admit(&server->clients, server->registry->config, caller, true))
        clients_open(&server->clients, caller, server->registry);
}

static void on_accepted(void *context, const struct caller *caller,
                        struct destination destination)
{
    struct telnet_server *server = context;

    if (!clients_admit(&server->clients, server->registry->config, caller,
                       destination.session == NULL && !destination.secure))
        return;
    if (destination.secure)
        tls_server_take(server->tls, caller);
    else if (destination.session != NULL)
        clients_open_direct(&server->clients, caller, destination.session);
    else
        clients_open(&server->clients, caller, server->registry);
}

bool telnet_server_prepare(struct telnet_server *server, const struct config *config,
                           struct error *error)
{
    if (config->tls_listen_count > 0) {
        server->identity =
            tls_identity_load(config->tls_certificate, config->tls_key, error);
        if (server->identity == NULL)
            return false;
    }
    return telnet_ports_prepare(&server->ports, config, error);
}

void telnet_server_abandon(struct telnet_server *server)
{
    tls_identity_free(server->identity);
    server->identity = NULL;
    telnet_ports_abandon(&server->ports);
}

void telnet_server_commit(struct telnet_server *server)
{
    tls_server_present(server->tls, server->identity);
    server->identity = NULL;
    telnet_ports_commit(&server->ports, server->registry);
    clients_review(&server->clients, server->registry->config);
}

struct telnet_server *telnet_server_open(const struct config *config,
                                         struct registry *registry, struct error *error)
{
    struct telnet_server *server = xcalloc(1, sizeof *server);

    server->registry = registry;
    server->ports = (struct telnet_ports){.accepted = on_accepted, .context = server};
    server->tls = tls_server_new(on_secured, server);
    if (telnet_server_prepare(server, config, error)) {
        telnet_server_commit(server);
        return server;
    }
    telnet_server_abandon(server);
    telnet_server_close(server);
    return NULL;
}

void telnet_server_close(struct telnet_server *server)
{
    if (server == NULL)
        return;
    clients_close(&server->clients, "fepd is stopping");
    tls_server_free(server->tls);
    telnet_ports_close(&server->ports);
    free(server);
}

struct clients *telnet_server_clients(struct telnet_server *server)
{
    return &server->clients;
}
