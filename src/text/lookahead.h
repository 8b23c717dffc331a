/*
 * A printer's view of its queue. It sees to the end of the line, across messages, and
 * is given a line with emphasis as overstrike_rewrite has it. Text leaves the queue
 * only as it is read, so an attention loses none of a message.
 */
#ifndef TEXT_LOOKAHEAD_H
#define TEXT_LOOKAHEAD_H

#include "text/overstrike.h"
#include "util/queue.h"

/* A zeroed one is ready. */
struct lookahead {
    struct buffer rewritten; /* what is left of such a line */
    size_t seen;             /* bytes of the queue that have been looked at */
    int64_t last_id;         /* of the queue, when they were */
};

/* Looks at the next line, unless it has already. The line goes on from `column`. */
void lookahead_survey(struct lookahead *ahead, const struct queue *queue, int column,
                      enum overstrike_style style);
/* As queue_peek and queue_take; `length` is that of one character. */
const char *lookahead_peek(const struct lookahead *ahead, const struct queue *queue,
                           size_t *length);
void lookahead_take(struct lookahead *ahead, struct queue *queue, size_t length);
/* Adds the rest of the line to `line`, as far as it has come. */
void lookahead_line(const struct lookahead *ahead, const struct queue *queue,
                    struct buffer *line);
/* Forgets what it has seen, and frees the memory. */
void lookahead_clear(struct lookahead *ahead);

#endif
