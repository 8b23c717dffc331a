/* A session's two queues, as an administrator sees and empties them. */
#ifndef SESSION_BACKLOG_H
#define SESSION_BACKLOG_H

#include "session/session.h"
#include "util/buffer.h"

const struct queue *backlog_queue(const struct session *session,
                                  enum direction direction);
/* Adds what is left of a message, without its secrets. `session` is NULL if the
 * station is no longer configured. */
void backlog_describe(const struct session *session, enum direction direction,
                      const struct message *message, struct buffer *words);
/* Returns how many characters went. What is being stored just now counts as having
 * come later, and a form or record that is on the wire is left to arrive. */
size_t backlog_purge(struct session *session, enum direction direction);

#endif
