#include "telnet/spool.h"

#include <stdlib.h>

#include "io/loop.h"
#include "util/alloc.h"
#include "util/decode.h"

#define PAUSE (250 * MILLISECOND)

enum {
    /* Bytes of a line that wait for its end. A longer one is given in parts. */
    HELD_LIMIT = 64 * 1024,
};

struct spool {
    struct buffer *text;
    void (*paused)(void *context);
    void *context;
    struct decoder decoder;
    struct timer *pause;
    bool flowing;
    bool mid_line;
    char *fault;
};

/* Follows a call to the decoder, before which the text had that length. */
static void note(struct spool *spool, size_t before, bool good,
                 const struct error *error)
{
    const struct buffer *text = spool->text;

    if (text->length > before)
        spool->mid_line = buffer_text(text)[text->length - 1] != '\n';
    if (!good)
        spool->fault = xasprintf("line %d: %s", spool->decoder.lines + 1, error->text);
}

static void flush(struct spool *spool)
{
    const size_t before = spool->text->length;
    struct error error;

    if (spool->fault == NULL)
        note(spool, before, decode_flush(&spool->decoder, spool->text, &error), &error);
}

static void on_pause(void *context)
{
    struct spool *spool = context;

    spool->flowing = false;
    flush(spool);
    spool->paused(spool->context);
}

struct spool *spool_new(struct buffer *text, void (*paused)(void *context),
                        void *context)
{
    struct spool *spool = xcalloc(1, sizeof *spool);

    *spool = (struct spool){text, paused, context, .decoder.purpose = DECODE_MESSAGE};
    spool->pause = timer_new(on_pause, spool);
    return spool;
}

void spool_free(struct spool *spool)
{
    if (spool == NULL)
        return;
    decode_free(&spool->decoder);
    timer_free(spool->pause);
    free(spool->fault);
    free(spool);
}

void spool_take(struct spool *spool, const uint8_t *bytes, size_t length)
{
    const size_t before = spool->text->length;
    struct error error;

    if (spool->fault != NULL)
        return;
    note(spool, before,
         decode_piece(&spool->decoder, bytes, length, spool->text, &error), &error);
    if (decode_held(&spool->decoder) >= HELD_LIMIT)
        flush(spool);
    spool->flowing = true;
    timer_after(spool->pause, PAUSE);
}

void spool_end(struct spool *spool)
{
    const size_t before = spool->text->length;
    struct error error;

    if (spool->fault == NULL)
        note(spool, before, decode_end(&spool->decoder, spool->text, &error), &error);
    if (spool->mid_line)
        buffer_add_byte(spool->text, '\n');
    spool->mid_line = spool->flowing = false;
    timer_at(spool->pause, NEVER);
}

void spool_hold(struct spool *spool, bool held)
{
    if (held)
        timer_at(spool->pause, NEVER);
    else if (spool->flowing && !timer_is_set(spool->pause))
        timer_after(spool->pause, PAUSE);
}

void spool_discard(struct spool *spool)
{
    decode_free(&spool->decoder);
    spool->decoder = (struct decoder){.purpose = DECODE_MESSAGE};
    spool->mid_line = false;
}

bool spool_is_flowing(const struct spool *spool)
{
    return spool->flowing;
}

const char *spool_fault(const struct spool *spool)
{
    return spool->fault;
}
