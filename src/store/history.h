/* Joins the pieces of a transcript into lines. */
#ifndef STORE_HISTORY_H
#define STORE_HISTORY_H

#include "store/transcript.h"

/* A zeroed history is empty. */
struct history {
    struct history_line *lines; /* in the order in which they began */
    size_t count;
    size_t capacity;
};

/* The history is left empty on failure. */
bool history_read(struct history *history, const struct transcript *transcript,
                  const struct history_query *query, struct error *error);
void history_free(struct history *history);

#endif
