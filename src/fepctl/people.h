/* fepctl who, disconnect and audit: who is here, and who has been. */
#ifndef FEPCTL_PEOPLE_H
#define FEPCTL_PEOPLE_H

#include "fepctl/command.h"

void people_show_clients(const struct call *call, const json_t *result);
enum outcome people_compose_disconnect(const struct call *call, json_t *request,
                                       struct error *error);
void people_show_disconnected(const struct call *call, const json_t *result);
void people_show_event(const struct call *call, const json_t *part);

#endif
