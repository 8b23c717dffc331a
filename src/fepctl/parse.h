/* Takes the command line apart. Options may stand anywhere before a "--". */
#ifndef FEPCTL_PARSE_H
#define FEPCTL_PARSE_H

#include "fepctl/command.h"

/* With --help or --version, the command may be NULL. Free the words even on failure. */
bool parse_args(struct args *args, char *const *arguments, int count,
                struct error *error);
/* On one command, or on all if it is NULL. */
void parse_print_help(const struct command *command);

#endif
