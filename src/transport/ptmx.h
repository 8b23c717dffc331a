/* The master of a pty, and a symbolic link to its slave. */
#ifndef TRANSPORT_PTMX_H
#define TRANSPORT_PTMX_H

#include "util/error.h"
#include "util/usec.h"

/* An opener may flush its input while it sets modes, and would miss our first bytes. */
#define PTMX_SETTLE_TIME (50 * MILLISECOND)

struct ptmx {
    const char *link; /* may be NULL */
    char slave[32];
    int master; /* -1 while there is none */
};

/* Readies a slave for its next opener. Failure leaves its cause in errno. */
typedef bool ptmx_setup(int slave, const void *context);

/* Makes a fresh pty and links to it; then hangs up on whoever has the old one. */
bool ptmx_renew(struct ptmx *ptmx, ptmx_setup *setup, const void *context,
                struct error *error);
bool ptmx_set_up(const struct ptmx *ptmx, ptmx_setup *setup, const void *context);
bool ptmx_link(const struct ptmx *ptmx, struct error *error);
void ptmx_close(struct ptmx *ptmx);

/* Whether anybody has the slave open. */
bool ptmx_is_open(const struct ptmx *ptmx);
/* The same; but one who wrote and left still deserves a hearing. */
bool ptmx_has_far_end(const struct ptmx *ptmx);

#endif
