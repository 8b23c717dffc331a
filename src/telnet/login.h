/* Asks a client for its name and password, before it is shown anything else. */
#ifndef TELNET_LOGIN_H
#define TELNET_LOGIN_H

#include "telnet/seat.h"

/* Puts the seat in SEAT_LOGGING_IN, which leads to the prompt or to SEAT_LEAVING. */
void login_start(struct seat *seat);
void login_free(struct login *login);

void login_take_line(struct login *login, const char *line);
void login_show_prompt(const struct login *login);

/* Both are false for NULL. While it is busy, keys must wait. */
bool login_is_busy(const struct login *login);
bool login_hides_keys(const struct login *login);

#endif
