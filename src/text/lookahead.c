#include "text/lookahead.h"

#include <string.h>

#include "util/macros.h"
#include "util/utf8.h"

enum {
    LONGEST_LINE = 2048 /* bytes */
};

void lookahead_line(const struct lookahead *ahead, const struct queue *queue,
                    struct buffer *line)
{
    if (ahead->rewritten.length > 0) {
        buffer_add(line, buffer_text(&ahead->rewritten), ahead->rewritten.length);
        return;
    }
    for (const struct message *message = queue->cursor;
         message != NULL && !message->held && line->length < LONGEST_LINE;
         message = message->next) {
        const char *text = message->text + message->taken;
        const size_t length =
            LESSER(message->length - message->taken, LONGEST_LINE - line->length);
        const char *end = memchr(text, '\n', length);

        buffer_add(line, text, end != NULL ? (size_t)(end + 1 - text) : length);
        if (end != NULL)
            return;
    }
}

/* False once what was seen has been read, or has been removed from the queue. */
static bool is_in_sight(const struct lookahead *ahead, const struct queue *queue)
{
    return ahead->seen > 0 && queue_can_take(queue) &&
           queue->cursor->id <= ahead->last_id;
}

void lookahead_survey(struct lookahead *ahead, const struct queue *queue, int column,
                      enum overstrike_style style)
{
    struct buffer line = {0};

    if (is_in_sight(ahead, queue))
        return;
    lookahead_clear(ahead);
    lookahead_line(ahead, queue, &line);

    const size_t length = overstrike_rewrite(buffer_text(&line), line.length, column,
                                             style, &ahead->rewritten);
    ahead->seen = length > 0 ? length : line.length;
    ahead->last_id = queue->last_id;
    buffer_free(&line);
}

const char *lookahead_peek(const struct lookahead *ahead, const struct queue *queue,
                           size_t *length)
{
    *length = ahead->rewritten.length;
    return *length > 0 ? buffer_text(&ahead->rewritten) : queue_peek(queue, length);
}

void lookahead_take(struct lookahead *ahead, struct queue *queue, size_t length)
{
    if (ahead->rewritten.length == 0) {
        queue_take(queue, length);
        ahead->seen -= LESSER(ahead->seen, length);
        return;
    }
    /* The queue keeps as many bytes of the line as are still to be read. */
    buffer_consume(&ahead->rewritten, length);
    while (is_in_sight(ahead, queue)) {
        uint32_t character;
        const char *next = queue_peek(queue, &length);

        length = LESSER(utf8_next(next, length, &character), ahead->seen);
        if (ahead->seen - length < ahead->rewritten.length)
            break;
        queue_take(queue, length);
        ahead->seen -= length;
    }
}

void lookahead_clear(struct lookahead *ahead)
{
    buffer_free(&ahead->rewritten);
    ahead->seen = 0;
}
