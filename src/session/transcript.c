#include "session/transcript.h"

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

static struct passage *passage_for(struct transcript *transcript,
                                   enum direction direction, bool awaited)
{
    const size_t count = transcript->count;

    if (count > transcript->writing && transcript->line_open[direction] && !awaited) {
        struct passage *last = &transcript->passages[count - 1];

        if (last->direction == direction && !last->awaited)
            return last;
    }
    transcript->passages =
        xrealloc(transcript->passages, ++transcript->count, sizeof(struct passage));
    transcript->passages[count] = (struct passage){
        .time = loop_wall_time(), .direction = direction, .awaited = awaited};
    return &transcript->passages[count];
}

void transcript_add(struct transcript *transcript, enum direction direction,
                    const char *text, size_t length, bool awaited)
{
    if (length == 0 || transcript->bytes >= TRANSCRIPT_BACKLOG)
        return;
    buffer_add(&passage_for(transcript, direction, awaited)->text, text, length);
    transcript->bytes += length;
    transcript->line_open[direction] = text[length - 1] != '\n';
}

void transcript_end_line(struct transcript *transcript, enum direction direction)
{
    if (transcript->line_open[direction])
        transcript_add(transcript, direction, "\n", 1, false);
}

void transcript_write(struct transcript *transcript, const char *owner,
                      struct batch *batch)
{
    for (size_t i = 0; i < transcript->count; i++) {
        const struct passage *passage = &transcript->passages[i];

        batch_add_transcript(batch, owner, passage->direction, passage->time,
                             buffer_text(&passage->text), passage->text.length);
    }
    transcript->writing = transcript->count;
}

void transcript_written(struct transcript *transcript, bool stored)
{
    size_t kept = 0;

    for (size_t i = 0; i < transcript->count; i++) {
        struct passage *passage = &transcript->passages[i];

        if (i < transcript->writing && (stored || passage->awaited)) {
            transcript->bytes -= passage->text.length;
            buffer_free(&passage->text);
        } else {
            transcript->passages[kept++] = *passage;
        }
    }
    transcript->count = kept;
    transcript->writing = 0;
    if (kept == 0) {
        free(transcript->passages);
        transcript->passages = NULL;
    }
}

void transcript_free(struct transcript *transcript)
{
    transcript->writing = transcript->count;
    transcript_written(transcript, true);
}
