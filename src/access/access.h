/* Who may come in, and what they may do: see fepd-access(7). */
#ifndef ACCESS_ACCESS_H
#define ACCESS_ACCESS_H

#include "config/config.h"
#include "session/journal.h"

void access_start(const struct config *config, struct journal *journal);
/* Puts the allow rules and the keepalive time in force. It keeps no pointer. */
void access_apply(const struct config *config);
/* After the last client has gone, and before the journal is closed. */
void access_finish(void);

/* NULL if there is none, or if the name is NULL. Letter case is ignored. */
const struct user_config *access_user(const struct config *config, const char *name);
/* `user` is NULL for a client that has not logged in; `name` is a station or host. */
bool access_may(const struct config *config, const char *user, enum right right,
                const char *name);

/* Adds to the audit record. */
void access_record(const char *who, const char *action, const char *detail);
/* Logs and records a refusal, though only the start of a flood of them. */
void access_refuse(const char *who, const char *reason);

#endif
