/* Takes the command line apart. Options may stand anywhere before a "--". */
#ifndef FEPCTL_CALL_H
#define FEPCTL_CALL_H

#include "fepctl/command.h"

/* With --help or --version, the command may be NULL. Free the call even on failure. */
bool call_parse(struct call *call, char *const *arguments, int count,
                struct error *error);
void call_free(struct call *call);

/* Sets a member of the request to one of the call's words. */
enum outcome call_put_word(const struct call *call, int index, json_t *request,
                           const char *key, struct error *error);

#endif
