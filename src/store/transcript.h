/* Adds to the transcripts, and keeps them within their limits a step at a time. */
#ifndef STORE_TRANSCRIPT_H
#define STORE_TRANSCRIPT_H

#include "store/database.h"
#include "store/store.h"
#include "util/buffer.h"

/* Its owner fills in the first two members. */
struct transcript {
    struct database *database;
    struct retention retention;

    struct buffer swept; /* the owner that the last step finished with */
    int64_t added;       /* rows since that step */
};

/* One row: part of a line, or several. */
struct piece {
    usec time;
    enum direction direction;
    const char *text;
    size_t length;
};

/* These two work inside the caller's transaction. */
bool transcript_add(struct transcript *transcript, const char *owner,
                    const struct piece *piece, struct error *error);
/* Deletes a bounded number of the rows that are past the limits, whoever owns them. */
bool transcript_prune(struct transcript *transcript, struct error *error);

/* Changes the limits, in turn with the other tasks of the worker that uses it. */
struct worker;
void transcript_retain(struct transcript *transcript, struct worker *worker,
                       struct retention retention);

/* The time of the oldest row that may be kept. */
usec transcript_horizon(const struct transcript *transcript);
void transcript_free(struct transcript *transcript);

#endif
