/* Gives each station a router, and moves them from one configuration to the next. */
#ifndef HOST_SWITCHBOARD_H
#define HOST_SWITCHBOARD_H

#include "host/router.h"

struct switchboard *switchboard_open(struct registry *registry, menu_starter *menu);
/* Before registry_reconfigure: ends the calls and dialogues that cannot go on under
 * `config`. */
void switchboard_review(struct switchboard *board, const struct config *config);
/* After it: takes in the stations that are new, or whose calls were ended. */
void switchboard_add_stations(struct switchboard *board);
void switchboard_close(struct switchboard *board);
/* NULL for a group, and for a binary line that has no host. */
struct router *switchboard_router(const struct switchboard *board,
                                  const struct session *session);

#endif
