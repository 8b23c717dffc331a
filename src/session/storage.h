/* What a session keeps in the store: two queues and a few numbers. */
#ifndef SESSION_STORAGE_H
#define SESSION_STORAGE_H

#include "discipline/station.h"
#include "session/journal.h"

/* Numbers that outlast a restart. Each is 0 until it is first set. */
enum value {
    VALUE_DISABLED,
    VALUE_CALLED,
    VALUE_HOSTED_SINCE, /* unread input up to this id is for clients, not the host */
    VALUE_TYPED_FOR,    /* the host that the rest is for, until that host answers */
    VALUE_SHOWN,
    VALUE_SECRET, /* the operator has been invited to type one */
    VALUE_MEMORY, /* the first of the station's */
    VALUE_COUNT = VALUE_MEMORY + MEMORY_KINDS,
};

/* How much of the queue the store has. */
struct spool_mark {
    int64_t last_id;
    int64_t head_id; /* INT64_MAX when it has nothing */
    size_t head_confirmed;
};

/* Keeps a queue in the store, by writing only how it has changed. */
struct spool {
    struct queue *queue;
    struct spool_mark stored;
    struct spool_mark writing;
    int64_t last_added; /* the id of the last message that the store was given */
    bool has_gaps;      /* messages have gone from the middle, so all is written anew */
    bool writing_anew;
};

struct storage {
    char *owner;
    struct journal *journal;
    struct journal_entry entry;
    bool only_messages; /* a plain bridge stores nothing but the operator's messages */
    bool values_changed;
    struct queue unread;
    struct spool spools[2]; /* for each direction */
    int64_t values[VALUE_COUNT];
};

/* The entry's callbacks are to call storage_write and storage_written. Free the storage
 * even if this fails; that frees `output` too. */
bool storage_load(struct storage *storage, const char *name, struct journal *journal,
                  struct journal_entry entry, struct queue *output,
                  struct error *error);
void storage_free(struct storage *storage);
/* Whether the store has all that it is to have. */
bool storage_is_current(const struct storage *storage);

void storage_set(struct storage *storage, enum value which, int64_t value);
void storage_mark(struct storage *storage, enum urgency urgency);
/* That queue has grown, or is about to lose text from its head. */
void storage_note_traffic(struct storage *storage, enum direction direction);
/* As queue_remove. */
size_t storage_remove(struct storage *storage, enum direction direction,
                      bool (*doomed)(const struct message *, const void *context),
                      const void *context);
/* Removes unread input that its reader has had. */
void storage_finish_input(struct storage *storage, const struct message *message);

void storage_write(struct storage *storage, struct batch *batch);
/* Whether unread input is held for the commit that is under way. */
bool storage_awaits(const struct storage *storage, const struct message *message);
/* Counts the held messages that were released or refused, in each direction. */
void storage_written(struct storage *storage, bool stored, size_t settled[2]);

#endif
