/* Reads a script: see fepterm(1). */
#ifndef FEPTERM_SCRIPT_H
#define FEPTERM_SCRIPT_H

#include "sim/sim_line.h"

/* Stands for \& in a reply. */
#define SCRIPT_HEARD_LINE '\1'

enum verb {
    VERB_STATION,
    VERB_TYPE,
    VERB_LINE,
    VERB_KEY,
    VERB_EXPECT,
    VERB_WAIT,
    VERB_ON,
    VERB_FILL,
    VERB_SEE,
    VERB_DUMP,
};

struct command {
    enum verb verb;
    int line;
    size_t station; /* its place in the simulated line */
    char *text;
    char *reply;
    enum verb reaction; /* of a rule: line, fill or key */
    usec duration;
};

struct script {
    struct command *commands;
    size_t count;
};

/* The error is FILE:LINE: cause. The script needs freeing either way. */
bool script_read(struct script *script, const char *path,
                 const struct sim_line *sim_line, struct error *error);
void script_free(struct script *script);

#endif
