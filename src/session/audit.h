/* The audit record: who came in, and what they did. fepctl audit shows it. */
#ifndef SESSION_AUDIT_H
#define SESSION_AUDIT_H

#include "session/journal.h"

enum {
    /* Events that may wait for the store. The rest are counted, as one "lost" event. */
    AUDIT_BACKLOG = 4096,
    /* Bytes kept of `who`, and of the detail. */
    AUDIT_TEXT_LIMIT = 255,
};

/* Stored with the next commit. `action` is a string constant, such as "attach": each
 * action has its own share of the record, so that a flood of one pushes out no other.
 * The rest may be any text, but never a password or a message. */
void audit_record(struct journal *journal, const char *who, const char *action,
                  const char *detail_format, ...) PRINTF_LIKE(4, 5);

/* For the journal. */

struct audit *audit_new(void);
void audit_free(struct audit *audit);

#endif
