/* The connection to fepd. Every call blocks. */
#ifndef FEPCTL_LINK_H
#define FEPCTL_LINK_H

#include <jansson.h>
#include <stdio.h>

#include "util/error.h"

/* Connects, and sends the request. The caller closes the result. */
FILE *link_ask(const char *path, const json_t *request, struct error *error);
/* The next reply, which has a "part" or a "result". A refusal is an error. */
json_t *link_reply(FILE *link, struct error *error);

#endif
