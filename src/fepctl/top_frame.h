/* Successive statuses, as text. */
#ifndef FEPCTL_TOP_FRAME_H
#define FEPCTL_TOP_FRAME_H

#include <jansson.h>

#include "util/buffer.h"
#include "util/usec.h"

/* A zeroed one has seen nothing yet. */
struct top_frame {
    json_t *status; /* the latest; its lines have gained their rates */
    usec taken_at;
    struct buffer text; /* a line of summary, and then the rest */
};

/* Takes over the status. */
void top_frame_show(struct top_frame *frame, json_t *status, usec now);
/* Shows why there is no status, and begins the rates afresh. */
void top_frame_fail(struct top_frame *frame, const char *cause);
void top_frame_free(struct top_frame *frame);

#endif
