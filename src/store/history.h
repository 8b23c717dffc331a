/* Joins the pieces of a transcript into lines. */
#ifndef STORE_HISTORY_H
#define STORE_HISTORY_H

#include "store/reading.h"
#include "store/transcript.h"

/* Fills a zeroed history, inside the caller's transaction. On failure it has no lines.
 */
bool history_read(struct history *history, const struct transcript *transcript,
                  const struct history_query *query, struct error *error);

#endif
