/* Keeps a queue in the store, by writing only how it has changed. */
#ifndef SESSION_SPOOL_H
#define SESSION_SPOOL_H

#include "store/store.h"

/* How much of the queue the store has. */
struct spool_mark {
    int64_t last_id;
    int64_t head_id; /* INT64_MAX when it has nothing */
    size_t head_confirmed;
};

struct spool {
    struct queue *queue;
    const char *owner;
    enum direction direction;
    struct spool_mark stored;
    struct spool_mark writing;
    int64_t last_added; /* the id of the last message that the store was given */
    bool has_gaps;      /* messages have gone from the middle, so all is written anew */
    bool writing_anew;
};

bool spool_load(struct spool *spool, struct store *store, const char *owner,
                enum direction direction, struct queue *queue, struct error *error);
/* With `only_messages`, what is not ORIGIN_MESSAGE is left out. */
void spool_write(struct spool *spool, bool only_messages, struct batch *batch);
/* Whether the store may have the first message of the queue. */
bool spool_has_head(const struct spool *spool);
/* Whether the message is held for the commit that is under way. */
bool spool_is_awaited(const struct spool *spool, const struct message *message);
/* Releases the held messages that were written, or removes them if the commit failed.
 * Returns how many there were. */
size_t spool_written(struct spool *spool, bool stored);

/* As queue_remove. */
size_t spool_remove(struct spool *spool,
                    bool (*doomed)(const struct message *, const void *context),
                    const void *context);

#endif
