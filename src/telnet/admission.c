#include "telnet/admission.h"

#include <string.h>
#include <unistd.h>

#include "access/access.h"
#include "io/gate.h"
#include "telnet/call.h"

static const char *crowding(const struct clients *clients, const struct limits *limits,
                            const struct network *address)
{
    int all = 0;
    int own = 0;

    for (const struct seat *seat = LIST_FIRST(clients); seat != NULL;
         seat = LIST_NEXT(seat, link)) {
        all++;
        own += network_same_caller(&seat->address, address);
    }
    if (own >= limits->connections_per_address)
        return "too many connections from this address";
    return all >= limits->connections ? "too many connections" : NULL;
}

bool admission_admit(const struct clients *clients, const struct config *config,
                     const struct caller *caller, bool reads_notices)
{
    const struct network address = network_of(&caller->address);
    const char *reason = crowding(clients, &config->limits, &address);
    struct buffer notice = {0};

    if (reason == NULL)
        return true;
    access_refuse(caller->name, reason);
    buffer_printf(&notice, "[%s]\r\n", reason);
    if (reads_notices)
        send(caller->fd, buffer_bytes(&notice), notice.length, MSG_NOSIGNAL);
    buffer_free(&notice);
    close(caller->fd);
    return false;
}

static bool may_connect(const struct seat *seat, const struct config *config)
{
    if (config->allowed_count > 0)
        return gate_allows(&seat->address);
    return network_is_loopback(&seat->address) ||
           (config->user_count > 0 && !seat_is_direct(seat));
}

static const char *reason_to_go(const struct seat *seat, const struct config *config)
{
    const struct user_config *user = access_user(config, seat->user);

    if (!may_connect(seat, config))
        return "this address is no longer allowed";
    if (seat_is_direct(seat) || seat->login != NULL || config->user_count == 0)
        return NULL;
    if (seat->user == NULL)
        return "a login is now required";
    if (user == NULL || strcmp(user->password, seat->hash) != 0)
        return "this login is no longer valid";
    return NULL;
}

static bool has_right(const struct seat *seat, const struct config *config)
{
    if (seat->call != NULL)
        return access_may(config, seat->user, RIGHT_CALL, call_host_name(seat->call));
    if (seat_is_direct(seat) || seat->peer.session == NULL)
        return true;
    return access_may(config, seat->user,
                      seat->state == SEAT_ATTACHED ? RIGHT_ATTACH : RIGHT_WATCH,
                      session_config(seat->peer.session)->name);
}

static void review(struct seat *seat, const struct config *config)
{
    const char *reason = reason_to_go(seat, config);

    if (reason != NULL) {
        access_record(seat->peer.name, "revoked", reason);
        client_disconnect(seat, reason);
    } else if (!has_right(seat, config)) {
        reason = "the right to be here has been withdrawn";
        access_record(seat->peer.name, "revoked", reason);
        seat_turn_out(seat, reason);
    }
}

void admission_review(struct clients *clients, const struct config *config)
{
    for (struct seat *seat = LIST_FIRST(clients), *next; seat != NULL; seat = next) {
        next = LIST_NEXT(seat, link);
        review(seat, config);
    }
}
