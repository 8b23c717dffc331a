/* Takes the command line apart. Options may stand anywhere before a "--". */
#ifndef FEPCTL_CALL_H
#define FEPCTL_CALL_H

#include "fepctl/command.h"
#include "util/usec.h"

/* With --help or --version, the command may be NULL. Free the call even on failure. */
bool call_parse(struct call *call, char *const *arguments, int count,
                struct error *error);
void call_free(struct call *call);

/* Sets a member of the request to one of the call's words. */
enum outcome call_put_word(const struct call *call, int index, json_t *request,
                           const char *key, struct error *error);
/* If the option was given, these set the member that has its long name. A duration
 * becomes milliseconds. */
bool call_put_number(const struct call *call, enum option_kind kind, int least,
                     int most, json_t *request, struct error *error);
bool call_put_duration(const struct call *call, enum option_kind kind, usec most,
                       json_t *request, struct error *error);

#endif
