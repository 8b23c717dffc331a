/* The part of a station's transcript that is not in the store yet. */
#ifndef SESSION_TRANSCRIPT_H
#define SESSION_TRANSCRIPT_H

#include "store/store.h"

/* While the store is failing, text beyond this many bytes is not recorded. */
enum {
    TRANSCRIPT_BACKLOG = 1024 * 1024
};

struct passage;

/* A zeroed transcript is empty. */
struct transcript {
    struct passage *passages;
    size_t count;
    size_t writing; /* so many are in a commit */
    size_t bytes;
    bool line_open[2]; /* for each direction */
};

/* An `awaited` passage is forgotten if its commit fails, as its text is refused. */
void transcript_add(struct transcript *transcript, enum direction direction,
                    const char *text, size_t length, bool awaited);
/* Ends the line in that direction, if one has begun. */
void transcript_end_line(struct transcript *transcript, enum direction direction);

void transcript_write(struct transcript *transcript, const char *owner,
                      struct batch *batch);
void transcript_written(struct transcript *transcript, bool stored);
void transcript_free(struct transcript *transcript);

#endif
