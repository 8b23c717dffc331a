/* A second thread with a read-only connection, so that no reading delays a commit. */
#ifndef STORE_READER_H
#define STORE_READER_H

#include "store/transcript.h"

struct store_reader *store_reader_open(const char *path, struct retention retention,
                                       struct error *error);
void store_reader_retain(struct store_reader *reader, struct retention retention);
/* Cuts short the work in hand, and calls its callbacks. */
void store_reader_close(struct store_reader *reader);
struct store_reader *store_reader(const struct store *store);

#endif
