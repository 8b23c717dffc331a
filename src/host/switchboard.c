/* Gives each station its jack, and moves them from one configuration to the next. */
#include "host/switchboard.h"

#include <stdlib.h>

#include "config/compare.h"
#include "config/lookup.h"
#include "host/jack.h"
#include "util/alloc.h"

struct jack *switchboard_jack(const struct switchboard *board,
                              const struct session *session)
{
    return index_find(&board->owners, session_owner(session));
}

static void patch(struct switchboard *board, struct line *line, struct session *session)
{
    struct jack *jack = switchboard_jack(board, session);

    if (jack == NULL)
        jack_plug_in(board, line, session);
    else /* the same as before, but it may point into the configuration */
        jack->profile = config_profile(&line_config(line)->settings,
                                       &session_config(session)->settings);
}

void switchboard_patch(struct switchboard *board)
{
    for (size_t i = 0; i < board->registry->line_count; i++) {
        struct line *line = board->registry->lines[i];

        for (size_t j = 0; j < line_config(line)->station_count; j++)
            patch(board, line, line_session(line, j));
    }
}

static bool may_stay(const struct jack *jack, const struct config *config)
{
    const struct station_config *now = session_config(jack->session);
    const struct line_config *line = config_line(config, line_config(jack->line)->name);
    const struct station_config *next =
        line != NULL ? config_station_on(line, now->name) : NULL;

    return next != NULL && next->settings.role == ROLE_STATION &&
           next->host == now->host && next->menu == now->menu &&
           setting_texts_equal(next->escape, now->escape) &&
           config_same_terminal(line_config(jack->line), line, now->name);
}

/* What the operator types next must not be meant for a host that has gone. */
static void tell_of_hang_up(struct jack *jack)
{
    if (jack->call.connected && jack->profile.traffic != TRAFFIC_BYTES)
        jack_say(jack, "%s%s has been disconnected\n", jack->mid_line ? "\n" : "",
                 jack->call.host->name);
}

static void review(struct jack *jack, const struct config *config)
{
    struct session *session = jack->session;

    if (!may_stay(jack, config)) {
        if (config_line_of(config, session_config(session)->name) != NULL)
            tell_of_hang_up(jack);
        jack_hang_up(jack);
        jack_unplug(jack);
        session_station(session)->hosted = false;
        session_set_host(session, NULL);
    } else if (jack->called != NULL && !config_keeps_host(config, jack->called)) {
        tell_of_hang_up(jack);
        jack_hang_up(jack);
        jack_publish(jack);
    }
}

void switchboard_review(struct switchboard *board, const struct config *config)
{
    for (struct jack *jack = LIST_FIRST(&board->jacks), *next; jack; jack = next) {
        next = LIST_NEXT(jack, link);
        review(jack, config);
    }
}

struct switchboard *switchboard_open(struct registry *registry, switchboard_menu *menu)
{
    struct switchboard *board = xcheck(malloc(sizeof *board));

    *board = (struct switchboard){.registry = registry, .menu = menu};
    switchboard_patch(board);
    return board;
}

void switchboard_close(struct switchboard *board)
{
    while (!LIST_EMPTY(&board->jacks))
        jack_unplug(LIST_FIRST(&board->jacks));
    free(board);
}
