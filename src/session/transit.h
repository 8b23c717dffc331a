/*
 * Input that has been written to a reader stays unread until the reader's TCP has
 * acknowledged it. Its receipt is the count of bytes that must be acknowledged first.
 */
#ifndef SESSION_TRANSIT_H
#define SESSION_TRANSIT_H

#include "session/storage.h"

enum reader {
    READER_NONE,
    READER_CLIENT,
    READER_HOST,
};

/* The first input later than the id `after` that no reader has; NULL if there is none,
 * or if it is held. */
struct message *transit_next(const struct storage *storage, int64_t after);
void transit_begin(struct storage *storage, struct message *message, enum reader reader,
                   uint64_t receipt);
/* Removes the reader's input whose receipts `acknowledged` covers. */
void transit_confirm(struct storage *storage, enum reader reader,
                     uint64_t acknowledged);
/* Takes back the rest. Returns the id of the last; 0 if there was none. */
int64_t transit_rewind(struct storage *storage, enum reader reader);

#endif
