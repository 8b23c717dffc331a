/* Aims a diagnostic routine at a station, for the menu and for fepctl. */
#ifndef MENU_CHECKUP_H
#define MENU_CHECKUP_H

#include "host/switchboard.h"
#include "menu/routine.h"

/* Adds what the routine prints on this station or group. */
bool checkup_message(const struct switchboard *board, const struct registry *registry,
                     const struct session *session, enum routine routine,
                     const char *data, struct buffer *text, struct error *error);
const char *checkup_code(const struct registry *registry,
                         const struct session *session);

struct checkup;

/* `result` is NULL if the operator or anything else has broken the test off. */
typedef void checkup_compared(void *context, const struct comparison *result);

/* Asks the operator to type the stored line. Unless this returns NULL, `compared` is
 * called once, later. */
struct checkup *checkup_compare(struct switchboard *board, struct session *session,
                                checkup_compared *compared, void *context,
                                struct error *error);
/* Tells the operator, and frees it. `compared` is not called. */
void checkup_cancel(struct checkup *checkup);

#endif
