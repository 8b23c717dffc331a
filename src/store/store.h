/*
 * The database, behind a thread of its own. The loop fills a batch, hands it over,
 * and hears later whether all of it, or none of it, is on disk.
 *
 * store/reading.h reads it while commits go on.
 *
 * An `owner` names a line or station, as "line/office" or "station/dock".
 */
#ifndef STORE_STORE_H
#define STORE_STORE_H

#include "util/error.h"
#include "util/queue.h"
#include "util/usec.h"

struct store;
struct batch;

/* The database holds these numbers. */
enum direction {
    DIRECTION_IN = 0,  /* from the terminal */
    DIRECTION_OUT = 1, /* to the terminal */
};

struct retention {
    usec age;
    int rows; /* for each station */
};

/* Makes the file if there is none. A file that is in use by another daemon, damaged,
 * newer or not ours is left as it is, and the error says which. */
struct store *store_open(const char *path, struct retention retention,
                         struct error *error);
/* Waits for the work in hand, and calls its callbacks. */
void store_close(struct store *store);

/* In force from the next commit. */
void store_retain(struct store *store, struct retention retention);

/* Loading blocks until the work in hand is done, so it is for start-up, and for the
 * moment when a commit has just been reported. */
bool store_load_queue(struct store *store, const char *owner, enum direction direction,
                      struct queue *queue, struct error *error);
typedef void store_value_found(void *context, const char *key, int64_t value);
bool store_load_values(struct store *store, const char *owner, store_value_found *found,
                       void *context, struct error *error);
/* The first owner after that one, or after "", that has anything queued; or NULL. The
 * caller frees it. */
char *store_next_queue_owner(struct store *store, const char *after);

/* A batch copies what it is given, and applies it in order. */
struct batch *batch_new(void);
void batch_set_value(struct batch *batch, const char *owner, const char *key,
                     int64_t value);
/* Stores a message's id, origin, text and how much of it is confirmed. */
void batch_add_message(struct batch *batch, const char *owner, enum direction direction,
                       const struct message *message);
/* Deletes the messages before `id`, and notes how much of that one is confirmed. */
void batch_trim_queue(struct batch *batch, const char *owner, enum direction direction,
                      int64_t id, size_t confirmed);
/* `time` is wall time. The text may be part of a line, or several. */
void batch_add_transcript(struct batch *batch, const char *owner,
                          enum direction direction, usec time, const char *text,
                          size_t length);

struct audit_event {
    usec time;
    const char *who;
    const char *action;
    const char *detail;
};

void batch_add_audit(struct batch *batch, const struct audit_event *event);

/* Commits are made in the order given, and each callback comes once, from the
 * loop. `failure` is NULL, or the cause in words. */

typedef void store_committed(void *context, const char *failure);
/* Takes over the batch. Success means that fsync has returned. */
void store_commit(struct store *store, struct batch *batch, store_committed *committed,
                  void *context);

#endif
