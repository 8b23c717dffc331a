/* fepctl punch, ipl and read-tape. */
#ifndef FEPCTL_REEL_H
#define FEPCTL_REEL_H

#include "fepctl/command.h"

enum outcome reel_compose_send(const struct call *call, json_t *request,
                               struct error *error);
void reel_show_sent(const struct call *call, const json_t *result);

enum outcome reel_compose_read(const struct call *call, json_t *request,
                               struct error *error);
bool reel_keep(const struct call *call, const json_t *part, struct error *error);
void reel_show_read(const struct call *call, const json_t *result);
bool reel_conclude_read(const struct call *call, const json_t *result,
                        struct error *error);

#endif
