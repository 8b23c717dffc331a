/* Gives each station its router, and moves them from one configuration to the next. */
#include "host/switchboard.h"

#include <stdlib.h>

#include "config/compare.h"
#include "config/lookup.h"
#include "host/router.h"
#include "util/alloc.h"

struct router *switchboard_router(const struct switchboard *board,
                                  const struct session *session)
{
    return index_find(&board->owners, session_owner(session));
}

static void add_station(struct switchboard *board, struct line *line,
                        struct session *session)
{
    struct router *router = switchboard_router(board, session);

    if (router == NULL)
        router_open(board, line, session);
    else /* the same as before, but it may point into the configuration */
        router->profile = config_profile(&line_config(line)->settings,
                                         &session_config(session)->settings);
}

void switchboard_add_stations(struct switchboard *board)
{
    for (size_t i = 0; i < board->registry->line_count; i++) {
        struct line *line = board->registry->lines[i];

        for (size_t j = 0; j < line_config(line)->station_count; j++)
            add_station(board, line, line_session(line, j));
    }
}

static bool may_stay(const struct router *router, const struct config *config)
{
    const struct station_config *now = session_config(router->session);
    const struct line_config *line =
        config_line(config, line_config(router->line)->name);
    const struct station_config *next =
        line != NULL ? config_station_on(line, now->name) : NULL;

    return next != NULL && next->settings.role == ROLE_STATION &&
           next->host == now->host && next->menu == now->menu &&
           setting_texts_equal(next->escape, now->escape) &&
           config_same_terminal(line_config(router->line), line, now->name);
}

/* What the operator types next must not be meant for a host that has gone. */
static void tell_of_hang_up(struct router *router)
{
    if (router->call.connected && router->profile.traffic != TRAFFIC_BYTES)
        router_say(router, "%s%s has been disconnected\n", router->mid_line ? "\n" : "",
                   router->call.host->name);
}

static void review(struct router *router, const struct config *config)
{
    struct session *session = router->session;

    if (!may_stay(router, config)) {
        if (config_line_of(config, session_config(session)->name) != NULL)
            tell_of_hang_up(router);
        router_hang_up(router);
        router_close(router);
        session_station(session)->hosted = false;
        session_set_host(session, NULL);
    } else if (router->called != NULL && !config_keeps_host(config, router->called)) {
        tell_of_hang_up(router);
        router_hang_up(router);
        router_publish(router);
    }
}

void switchboard_review(struct switchboard *board, const struct config *config)
{
    for (struct router *router = LIST_FIRST(&board->routers), *next; router;
         router = next) {
        next = LIST_NEXT(router, link);
        review(router, config);
    }
}

struct switchboard *switchboard_open(struct registry *registry, switchboard_menu *menu)
{
    struct switchboard *board = xcheck(malloc(sizeof *board));

    *board = (struct switchboard){.registry = registry, .menu = menu};
    switchboard_add_stations(board);
    return board;
}

void switchboard_close(struct switchboard *board)
{
    while (!LIST_EMPTY(&board->routers))
        router_close(LIST_FIRST(&board->routers));
    free(board);
}
