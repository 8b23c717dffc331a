#include "session/recorder.h"

#include <stdlib.h>

#include "io/loop.h"
#include "util/alloc.h"
#include "util/buffer.h"

struct passage {
    usec time;
    enum direction direction;
    bool awaited;
    struct buffer text;
};

static struct passage *passage_for(struct recorder *recorder, enum direction direction,
                                   bool awaited)
{
    const size_t count = recorder->count;

    if (count > recorder->writing && recorder->line_open[direction] && !awaited) {
        struct passage *last = &recorder->passages[count - 1];

        if (last->direction == direction && !last->awaited)
            return last;
    }
    if (recorder->count++ == recorder->capacity) {
        recorder->capacity = 2 * recorder->count;
        recorder->passages =
            xrealloc(recorder->passages, recorder->capacity, sizeof(struct passage));
    }
    recorder->passages[count] = (struct passage){
        .time = loop_wall_time(), .direction = direction, .awaited = awaited};
    return &recorder->passages[count];
}

void recorder_add(struct recorder *recorder, enum direction direction, const char *text,
                  size_t length, bool awaited)
{
    if (length == 0 || recorder->bytes >= TRANSCRIPT_BACKLOG)
        return;
    buffer_add(&passage_for(recorder, direction, awaited)->text, text, length);
    recorder->bytes += length;
    recorder->line_open[direction] = text[length - 1] != '\n';
}

void recorder_end_line(struct recorder *recorder, enum direction direction)
{
    if (recorder->line_open[direction])
        recorder_add(recorder, direction, "\n", 1, false);
}

void recorder_write(struct recorder *recorder, const char *owner, struct batch *batch)
{
    for (size_t i = 0; i < recorder->count; i++) {
        const struct passage *passage = &recorder->passages[i];

        batch_add_transcript(batch, owner, passage->direction, passage->time,
                             buffer_text(&passage->text), passage->text.length);
    }
    recorder->writing = recorder->count;
}

void recorder_written(struct recorder *recorder, bool stored)
{
    size_t kept = 0;

    for (size_t i = 0; i < recorder->count; i++) {
        struct passage *passage = &recorder->passages[i];

        if (i < recorder->writing && (stored || passage->awaited)) {
            recorder->bytes -= passage->text.length;
            buffer_free(&passage->text);
        } else {
            recorder->passages[kept++] = *passage;
        }
    }
    recorder->count = kept;
    recorder->writing = 0;
    if (kept == 0) {
        free(recorder->passages);
        recorder->passages = NULL;
        recorder->capacity = 0;
    }
}

void recorder_free(struct recorder *recorder)
{
    recorder->writing = recorder->count;
    recorder_written(recorder, true);
}
