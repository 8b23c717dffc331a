/* Makes a queue of the rows that the database has for it. */
#ifndef STORE_STORED_QUEUE_H
#define STORE_STORED_QUEUE_H

#include "store/database.h"
#include "store/store.h"

bool stored_queue_load(struct database *database, const char *owner,
                       enum direction direction, struct queue *queue,
                       struct error *error);

#endif
