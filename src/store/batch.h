/* The store's side of a batch; store.h has the side that fills it. */
#ifndef STORE_BATCH_H
#define STORE_BATCH_H

#include "store/transcript.h"

/* Makes the changes, inside the caller's transaction. */
bool batch_apply(const struct batch *batch, struct database *database,
                 struct transcript *transcript, struct error *error);
void batch_free(struct batch *batch);

#endif
