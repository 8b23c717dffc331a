/* A station as hosts and dialogues see it: the place where their text is printed. */
#ifndef HOST_CONSOLE_H
#define HOST_CONSOLE_H

#include "discipline/discipline.h"
#include "discipline/station.h"
#include "line/line.h"
#include "session/session.h"

struct console {
    struct line *line;
    struct session *session;
    struct readers *readers; /* the session's */
    struct storage *storage; /* the same */
    struct station *station;
    struct profile profile;
    const struct record_format *records; /* if the profile has records */
    bool mid_line;                       /* on the paper */
};

/* Again after each reload, since the profile may point into the configuration. */
void console_bind(struct console *console, struct line *line, struct session *session);
const char *console_name(const struct console *console);
/* An attention may discard what these print. */
void console_print(struct console *console, const char *text, size_t length);
/* News of a host, on a line of its own. A binary line is told nothing. */
void console_announce(struct console *console, const char *host, const char *news);

#endif
