/* The part of a station's transcript that is not in the store yet. */
#ifndef SESSION_RECORDER_H
#define SESSION_RECORDER_H

#include "store/store.h"

/* While the store is failing, text beyond this many bytes is not recorded. */
enum {
    TRANSCRIPT_BACKLOG = 1024 * 1024
};

struct passage;

/* A zeroed recorder is empty. */
struct recorder {
    struct passage *passages;
    size_t count;
    size_t capacity;
    size_t writing; /* so many are in a commit */
    size_t bytes;
    bool line_open[2]; /* for each direction */
};

/* Only the monitor adds to it, with what it has been given by secrecy.
 * An `awaited` passage is forgotten if its commit fails, as its text is refused. */
void recorder_add(struct recorder *recorder, enum direction direction, const char *text,
                  size_t length, bool awaited);
/* Ends the line in that direction, if one has begun. */
void recorder_end_line(struct recorder *recorder, enum direction direction);

void recorder_write(struct recorder *recorder, const char *owner, struct batch *batch);
void recorder_written(struct recorder *recorder, bool stored);
void recorder_free(struct recorder *recorder);

#endif
