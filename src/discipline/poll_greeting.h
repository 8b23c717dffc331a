/* Runs the real discipline on what was found, until each station has taken a text. */
#ifndef DISCIPLINE_POLL_GREETING_H
#define DISCIPLINE_POLL_GREETING_H

#include "discipline/poll_part.h"

struct poll_greeting;

/* It adds to the finding's count of the greeted, its messages and its notes. */
struct poll_greeting *poll_greeting_new(struct poll_finding *finding, const char *text,
                                        usec now);
void poll_greeting_free(struct poll_greeting *greeting);
void poll_greeting_receive(struct poll_greeting *greeting, const uint8_t *bytes,
                           size_t length, usec now);
/* As poll_probe_advance. */
usec poll_greeting_advance(struct poll_greeting *greeting, usec now,
                           struct buffer *out);

#endif
