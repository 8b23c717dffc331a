/* Shared by the files that make up a session, and by nobody else. */
#ifndef SESSION_PRIVATE_H
#define SESSION_PRIVATE_H

#include "discipline/station.h"
#include "session/hosting.h"
#include "session/recorder.h"
#include "session/session.h"
#include "session/spool.h"
#include "terminal/ibm3270/fields.h"
#include "text/plain.h"

/* What was last delivered. The database holds these numbers. */
enum shown {
    SHOWN_TEXT = 0,
    SHOWN_FORM = 1,
    SHOWN_SECRET_FORM = 2,
};

/* How far an operator has got, on a line whose input comes key by key. */
struct typing {
    bool after_cr[2]; /* for each direction */
    bool in_line;
    bool echoed;            /* output has been delivered during this line */
    struct buffer withheld; /* that output, which watchers have yet to see */
};

struct hosting {
    const struct hosting_handler *handler;
    void *context;
    const char *name; /* NULL while input is for clients */
    int64_t since;    /* unread input up to this id is theirs all the same */
    int64_t called;
};

struct session {
    const struct line_config *line; /* both NULL while it is unbound */
    const struct station_config *config;
    char *owner;
    void (*wake)(void *context);
    void (*send_break)(void *context);
    void *wake_context;
    enum traffic traffic;
    bool is_bridge; /* it stores only the operator's messages */
    struct typing typing;
    struct hosting hosting;
    struct plain screen_text;      /* of ORIGIN_SCREEN, for the witnesses */
    struct ibm3270_fields *fields; /* NULL unless it takes records */
    bool knows_fields;
    bool was_absent;

    struct station station;
    struct queue unread;
    bool line_up;
    bool overrunning;
    const char *told_state;
    const char *told_waiting;

    struct peer *attached;
    LIST_HEAD(, peer) watchers;
    bool was_full;

    enum shown shown;
    struct asker *asker;
    int64_t form_id;    /* of the asker's form in the output; 0 once it is delivered */
    int64_t form_since; /* the last unread input from before that */

    struct journal *journal;
    struct journal_entry entry;
    struct spool output_spool;
    struct spool unread_spool;
    struct recorder recorder;
    int64_t memory[MEMORY_KINDS]; /* the station's, when it was last marked */
    bool values_changed;
    bool recording; /* the commit under way has the delivery that is awaited */
};

/* peers.c */
void peers_dismiss(struct session *session, const char *why);
void peers_tell(struct session *session, enum session_event event, const char *words);
void peers_show_watchers(struct session *session, enum direction direction,
                         const char *text, size_t length);
/* Gives input straight to the attached peer; false if it has to be queued. */
bool peers_pass_input(struct session *session, const char *text, size_t length);
/* Gives the attached peer as much of the unread input as it will take. */
void peers_show_unread(struct session *session);
/* Holds the terminal back, or lets it go on, as the unread input requires. */
void peers_note_unread(struct session *session);
/* Tells the attached peer if it may write again. */
void peers_offer_room(struct session *session);

/* hosting.c */
bool hosting_hear(struct session *session, enum origin origin, const char *text,
                  size_t length);
void hosting_note_attention(struct session *session);
void hosting_note_drop(struct session *session);
void hosting_stir(struct session *session);

/* witness.c */
/* Stands in for secret input, with nothing of its length. */
void witness_secret(struct session *session, const char *text, size_t length);
void witness_input(struct session *session, enum origin origin, const char *text,
                   size_t length, bool awaited);
void witness_output(struct session *session, enum origin origin, const char *text,
                    size_t length);

/* keeping.c */
bool keeping_load(struct session *session, struct error *error);
void keeping_mark(struct session *session, enum urgency urgency);
/* A spool's queue is about to change, or has grown. */
void keeping_note_traffic(struct session *session, const struct spool *spool);
void keeping_note_delivery(struct session *session, const struct message *message);
void keeping_note_memory(struct session *session);

/* forms.c */
/* Adds what a message is to a reader: a form as it looks, a reply without secrets,
 * and anything else as it is. */
void forms_describe(enum origin origin, const char *text, size_t length,
                    struct buffer *words);
/* The same for input, which may hold a secret without naming it. */
void forms_describe_input(const struct session *session, enum origin origin,
                          const char *text, size_t length, struct buffer *words);
/* Whether the screen has a secret field. */
bool forms_may_hide(const struct session *session);
size_t forms_count_characters(const struct message *form);
void forms_expect_input(struct session *session);
void forms_note_delivery(struct session *session, const struct message *message);
/* After a commit: gives the asker its reply, or tells it that its form is lost. */
void forms_settle(struct session *session, const char *failure);
bool forms_is_withdrawal(const struct message *form);
void forms_note_purge(struct session *session);
void forms_note_line_down(struct session *session);
void forms_fail(struct session *session, const char *cause);

/* records.c */
void records_open(struct session *session);
void records_forget_screen(struct session *session);
/* Whether the screen may have a non-display field. */
bool records_may_hide(const struct session *session);
void records_note_delivery(struct session *session, const struct message *message);
void records_describe_input(const struct session *session, const char *text,
                            size_t length, struct buffer *words);

/* observer.c */
extern const struct station_observer session_observer;

/* session.c */
const char *session_state(const struct session *session);
/* Queues output that is held until it is stored. */
bool session_hold(struct session *session, enum origin origin, const char *text,
                  size_t length, struct error *error);
/* Removes output, and returns how many characters that was. */
size_t session_discard(struct session *session,
                       bool (*doomed)(const struct message *, const void *));
void session_wake(struct session *session);
/* Tells the peers if the station's state, or the reason for waiting, is new. */
void session_announce(struct session *session);

#endif
