/* Aims a diagnostic routine at a station, for the menu and for fepctl. */
#ifndef MENU_DIAGNOSTIC_H
#define MENU_DIAGNOSTIC_H

#include "host/switchboard.h"
#include "menu/routine.h"

/* Adds what the routine prints on this station or group. */
bool diagnostic_message(const struct switchboard *board,
                        const struct registry *registry, const struct session *session,
                        enum routine routine, const char *data, struct buffer *text,
                        struct error *error);
struct test_text diagnostic_text(const struct registry *registry,
                                 const struct session *session);

struct diagnostic;

/* `result` is NULL if the operator or anything else has broken the test off. */
typedef void diagnostic_compared(void *context, const struct comparison *result);

/* Asks the operator to type the stored line. Unless this returns NULL, `compared` is
 * called once, later. */
struct diagnostic *diagnostic_compare(struct switchboard *board,
                                      struct session *session,
                                      diagnostic_compared *compared, void *context,
                                      struct error *error);
/* Tells the operator, and frees it. `compared` is not called. */
void diagnostic_cancel(struct diagnostic *diagnostic);

#endif
