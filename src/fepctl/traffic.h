/* fepctl history and trace: what was said, when, and which way. */
#ifndef FEPCTL_TRAFFIC_H
#define FEPCTL_TRAFFIC_H

#include "fepctl/command.h"

/* Serves audit too, which takes some of the same options. */
enum outcome traffic_compose_history(const struct call *call, json_t *request,
                                     struct error *error);
void traffic_show_history(const struct call *call, const json_t *part);

enum outcome traffic_compose_trace(const struct call *call, json_t *request,
                                   struct error *error);
void traffic_show_trace(const struct call *call, const json_t *part);

#endif
