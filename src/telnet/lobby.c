#include "telnet/lobby.h"

#include <stdlib.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <unistd.h>

#include "access/access.h"
#include "io/loop.h"
#include "io/screening.h"
#include "util/alloc.h"
#include "util/sniffer.h"

#define ENGAGED_INTERVAL (50 * MILLISECOND)

enum {
    /* Beyond this the first has its grace cut short. */
    MOST_VISITORS = 64
};

struct visitor {
    STAILQ_ENTRY(visitor) link;
    struct caller caller;
    usec since;
    bool binary;
};

struct lobby {
    STAILQ_HEAD(, visitor) visitors;
    size_t count;
    struct timer *timer;
    listener_accepted *admitted;
    bool (*is_engaged)(void *context);
    void *context;
};

/* Another protocol is put on record. A port check is not, as it may come every minute.
 */
static void turn_away(const struct visitor *visitor)
{
    uint8_t bytes[1024];
    const ssize_t length = recv(visitor->caller.fd, bytes, sizeof bytes, MSG_DONTWAIT);
    const char *reason = sniffer_check(&(struct sniffer){0}, bytes,
                                       (size_t)GREATER(length, 0), visitor->binary);

    if (reason != NULL)
        access_refuse(visitor->caller.name, reason);
    close(visitor->caller.fd);
}

static void release_first(struct lobby *lobby, bool is_real)
{
    struct visitor *first = STAILQ_FIRST(&lobby->visitors);

    STAILQ_REMOVE_HEAD(&lobby->visitors, link);
    lobby->count--;
    if (is_real)
        lobby->admitted(lobby->context, &first->caller);
    else
        turn_away(first);
    free(first);
}

static void screen(void *context)
{
    struct lobby *lobby = context;

    for (struct visitor *first; (first = STAILQ_FIRST(&lobby->visitors)) != NULL;) {
        const usec waited =
            lobby->count > MOST_VISITORS ? SCREENING_GRACE : loop_now() - first->since;
        const enum screening verdict =
            screening_judge(first->caller.fd, waited, first->binary);

        if (verdict == SCREENING_UNDECIDED) {
            timer_after(lobby->timer, SCREENING_INTERVAL);
            return;
        }
        if (verdict == SCREENING_REAL && lobby->is_engaged(lobby->context)) {
            timer_after(lobby->timer, ENGAGED_INTERVAL);
            return;
        }
        release_first(lobby, verdict == SCREENING_REAL);
    }
}

struct lobby *lobby_new(listener_accepted *admitted, bool (*is_engaged)(void *context),
                        void *context)
{
    struct lobby *lobby = xcalloc(1, sizeof *lobby);

    STAILQ_INIT(&lobby->visitors);
    lobby->timer = timer_new(screen, lobby);
    lobby->admitted = admitted;
    lobby->is_engaged = is_engaged;
    lobby->context = context;
    return lobby;
}

void lobby_enter(struct lobby *lobby, const struct caller *caller, bool binary)
{
    struct visitor *visitor = xcalloc(1, sizeof *visitor);

    *visitor =
        (struct visitor){.caller = *caller, .since = loop_now(), .binary = binary};
    STAILQ_INSERT_TAIL(&lobby->visitors, visitor, link);
    lobby->count++;
    screen(lobby);
}

static bool has_spoken(int fd)
{
    return recv(fd, &(char){0}, 1, MSG_PEEK | MSG_DONTWAIT) > 0;
}

void lobby_clear(struct lobby *lobby)
{
    for (struct visitor *first; (first = STAILQ_FIRST(&lobby->visitors)) != NULL;) {
        const int fd = first->caller.fd;

        release_first(lobby, has_spoken(fd) &&
                                 screening_judge(fd, SCREENING_GRACE, first->binary) ==
                                     SCREENING_REAL);
    }
}

void lobby_free(struct lobby *lobby)
{
    while (!STAILQ_EMPTY(&lobby->visitors))
        release_first(lobby, false);
    timer_free(lobby->timer);
    free(lobby);
}
