/*
 * Messages on their way to someone. A reader takes text, and later either confirms
 * that it arrived, which removes it, or rewinds to take it again. Between the two it
 * may dispatch the text: it has done with it, but the text stays until it has arrived.
 */
#ifndef UTIL_QUEUE_H
#define UTIL_QUEUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The database holds these numbers. */
enum origin {
    ORIGIN_TERMINAL = 0,
    ORIGIN_CLIENT = 1,
    ORIGIN_HOST = 2,
    ORIGIN_MESSAGE = 3, /* accepted for delivery; it outlasts an attention */
    ORIGIN_FORM = 4,    /* the same, but the text is a form's file */
    ORIGIN_FORM_REPLY = 5,
    ORIGIN_SCREEN = 6, /* a host's output with its escape sequences, in valid UTF-8 */
    ORIGIN_KEYS = 7,   /* input for a host as it stands, with no line end added */
    ORIGIN_RECORD = 8, /* one whole 3270 record, either way, as TN3270 carries it */
    ORIGIN_LINE_FEED = 9, /* a \n for a host, from that key and not from return */
};

struct message {
    struct message *next;
    int64_t id; /* rises along the queue */
    enum origin origin;
    bool held;      /* neither it nor what follows it can be taken yet */
    bool secret;    /* for a host alone: it is neither stored nor shown */
    bool doubted;   /* secret only until the host has echoed it */
    bool orphaned;  /* a secret whose host has gone: nobody is given it */
    bool censored;  /* its reader sees all of it, but the store only what a watcher does
                     */
    uint8_t reader; /* of input that is on its way, and */
    uint64_t receipt; /* when it will have arrived: see session/transit.h */
    size_t length;
    size_t taken;
    size_t confirmed;
    size_t in_transit; /* dispatched, after what is confirmed */
    char text[];
};

/* A zeroed queue is empty. */
struct queue {
    struct message *head;
    struct message *tail;
    struct message *cursor; /* the first message that is not wholly taken */
    struct message *unsent; /* the first that is not wholly dispatched */
    size_t in_transit;      /* of `bytes` */
    size_t bytes;           /* not yet confirmed */
    size_t count;           /* of messages */
    int64_t last_id;
};

/* A place in a queue, which outlasts the removal of messages. */
struct queue_place {
    int64_t id;
    size_t offset;
};

/* `length` is not 0. */
struct message *queue_add(struct queue *queue, enum origin origin, const char *text,
                          size_t length);

/* Whether it holds `limit` bytes, or an eighth as many messages: each costs about 64
 * bytes of memory, even if it is one key. Bytes in transit do not count. */
bool queue_reaches(const struct queue *queue, size_t limit);

/* What is left to take of the next message; NULL if there is nothing. */
const char *queue_peek(const struct queue *queue, size_t *length);
bool queue_can_take(const struct queue *queue);
/* `length` is at most what queue_peek gave. */
void queue_take(struct queue *queue, size_t length);
/* These two leave out what has been dispatched. */
bool queue_has_taken(const struct queue *queue);
void queue_rewind(struct queue *queue);

/* Puts all that was taken in transit, and returns where that ends. */
struct queue_place queue_dispatch(struct queue *queue);
/* Removes what is in transit before `end`, as queue_confirm does. */
void queue_arrive(struct queue *queue, struct queue_place end,
                  void (*arrived)(void *context, const char *text, size_t length),
                  void *context);
/* Rewinds to the last confirmation, over what is in transit too. */
void queue_recall(struct queue *queue);

/* Removes all that was taken, showing each piece to `arrived` unless that is NULL. */
void queue_confirm(struct queue *queue,
                   void (*arrived)(void *context, const char *text, size_t length),
                   void *context);

/* Removes the first message, taken or not. */
void queue_remove_head(struct queue *queue);
/* Removes the messages that `doomed` picks; returns their unconfirmed bytes. */
size_t queue_remove(struct queue *queue,
                    bool (*doomed)(const struct message *, const void *context),
                    const void *context);
void queue_free(struct queue *queue);

#endif
