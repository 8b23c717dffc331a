/* The connection to fepd. Every call blocks, but gives up on a daemon that is frozen.
 */
#ifndef FEPCTL_LINK_H
#define FEPCTL_LINK_H

#include <jansson.h>
#include <stdio.h>

#include "util/error.h"

/* Connects, and sends the request. The caller closes the result. */
FILE *link_ask(const char *path, const json_t *request, struct error *error);
/* Waits for the first reply, and gives the descriptor that comes with it, or -1. */
bool link_await_file(FILE *link, int *fd, struct error *error);
/* The next reply, which has a "part" or a "result". A refusal is an error. */
json_t *link_reply(FILE *link, struct error *error);

#endif
