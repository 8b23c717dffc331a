/* Stands in for tls.c in a build without OpenSSL, where no identity can be loaded. */
#include "io/tls.h"

#include <stddef.h>
#include <unistd.h>

struct tls_identity *tls_identity_load(const char *certificate, const char *key,
                                       struct error *error)
{
    (void)certificate;
    (void)key;
    error_set(error, "this fepd was built without OpenSSL, and has no TLS");
    return NULL;
}

void tls_identity_free(struct tls_identity *identity)
{
    (void)identity;
}

struct tls_server *tls_server_new(listener_accepted *secured, void *context)
{
    (void)secured;
    (void)context;
    return NULL;
}

void tls_server_free(struct tls_server *server)
{
    (void)server;
}

void tls_server_present(struct tls_server *server, struct tls_identity *identity)
{
    (void)server;
    (void)identity;
}

void tls_server_take(struct tls_server *server, const struct caller *caller)
{
    (void)server;
    close(caller->fd);
}
