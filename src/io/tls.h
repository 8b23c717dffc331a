/*
 * TLS in front of a service that knows only descriptors. Once the handshake is over,
 * the service is given the caller's own address, and a socket that carries clear text.
 */
#ifndef IO_TLS_H
#define IO_TLS_H

#include "io/listener.h"

/* A certificate chain and its key. */
struct tls_identity;
struct tls_server;

/* Reads two PEM files, and checks that they match. Always fails in a build without
 * OpenSSL. */
struct tls_identity *tls_identity_load(const char *certificate, const char *key,
                                       struct error *error);
void tls_identity_free(struct tls_identity *identity);

struct tls_server *tls_server_new(listener_accepted *secured, void *context);
/* Close the service's ends first: its last words are then sent on. */
void tls_server_free(struct tls_server *server);
/* Takes over the identity, or NULL, and shows it to callers from now on. */
void tls_server_present(struct tls_server *server, struct tls_identity *identity);
/* Begins a handshake. The server must have an identity. */
void tls_server_take(struct tls_server *server, const struct caller *caller);

#endif
