/* Carries bytes between a TLS connection and a plain socket. Private to tls.c. */
#ifndef IO_TLS_RELAY_H
#define IO_TLS_RELAY_H

#include <sys/queue.h>

struct bufferevent;

/* A relay is on its list until either side has gone; it frees itself. */
LIST_HEAD(tls_relays, tls_relay);

/* Takes over both. The handshake is complete. */
void tls_relay_open(struct tls_relays *relays, struct bufferevent *secure, int plain);
/* Sends what can be sent without waiting, and closes them all. */
void tls_relays_close(struct tls_relays *relays);

/* Frees a TLS bufferevent and its SSL, and returns the socket, still open. */
int tls_relay_unwrap(struct bufferevent *secure);

#endif
