#include "telnet/roster.h"

#include "telnet/call.h"

static struct roster_entry describe(const struct seat *seat)
{
    static const char *const states[] = {
        [SEAT_AT_PROMPT] = "prompt",  [SEAT_ATTACHED] = "attached",
        [SEAT_WATCHING] = "watching", [SEAT_CALLING] = "calling",
        [SEAT_LOGGING_IN] = "login",  [SEAT_LEAVING] = "leaving",
    };
    const struct session *session = seat->peer.session;

    return (struct roster_entry){
        .id = seat->id,
        .address = seat->name,
        .user = seat->user,
        .state = states[seat->state],
        .station = session != NULL ? session_config(session)->name : NULL,
        .host = seat->call != NULL ? call_host_name(seat->call) : NULL,
        .since = seat->since,
    };
}

void roster_list(const struct clients *clients, roster_visitor *visit, void *context)
{
    for (const struct seat *seat = LIST_FIRST(clients); seat != NULL;
         seat = LIST_NEXT(seat, link)) {
        const struct roster_entry entry = describe(seat);

        visit(context, &entry);
    }
}

bool roster_disconnect(struct clients *clients, int64_t id, const char *words)
{
    for (struct seat *seat = LIST_FIRST(clients); seat != NULL;
         seat = LIST_NEXT(seat, link)) {
        if (seat->id == id) {
            client_disconnect(seat, words);
            return true;
        }
    }
    return false;
}
