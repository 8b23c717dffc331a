/* What a dialogue may know about its jack. */
#include "host/jack.h"

struct switchboard *jack_board(const struct jack *jack)
{
    return jack->board;
}

const struct config *jack_config(const struct jack *jack)
{
    return jack->board->plant->config;
}

struct plant *jack_plant(const struct jack *jack)
{
    return jack->board->plant;
}

struct session *jack_session(const struct jack *jack)
{
    return jack->session;
}

const struct profile *jack_profile(const struct jack *jack)
{
    return &jack->profile;
}

const struct host_config *jack_host(const struct jack *jack)
{
    return jack->call.host;
}
