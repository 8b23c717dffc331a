#include "io/lookup.h"

#include <errno.h>
#include <event2/event.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/eventfd.h>
#include <sys/queue.h>
#include <unistd.h>

#include "io/loop.h"
#include "io/thread.h"
#include "util/alloc.h"

struct lookup {
    TAILQ_ENTRY(lookup) link;
    struct query *query;
    uint16_t port;
    lookup_done *done;
    void *context;
};

/* One call of getaddrinfo. Once it has a thread, it outlives those who asked. */
struct query {
    TAILQ_ENTRY(query) link;
    TAILQ_HEAD(, lookup) lookups;
    char *name;
    bool has_thread;
    pthread_t thread;
    atomic_bool answered; /* until then, what follows is the thread's */
    struct addresses addresses;
    int result;
    int error; /* for EAI_SYSTEM */
};

static TAILQ_HEAD(, query) queries = TAILQ_HEAD_INITIALIZER(queries);
static size_t threads;
static int bell;
static struct event *rung; /* NULL until the first look-up */

static void answer(struct query *query, int result, int error)
{
    query->result = result;
    query->error = error;
    query->answered = true;
    eventfd_write(bell, 1);
}

static void *ask(void *context)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct query *query = context;
    struct addrinfo *found;
    const int result = getaddrinfo(query->name, NULL, &hints, &found);
    const int error = errno;

    if (result == 0) {
        for (const struct addrinfo *a = found; a != NULL; a = a->ai_next)
            addresses_add(&query->addresses, a->ai_addr, a->ai_addrlen);
        freeaddrinfo(found);
    }
    answer(query, result, error);
    return NULL;
}

static void start_threads(void)
{
    for (struct query *query = TAILQ_FIRST(&queries);
         query != NULL && threads < LOOKUP_THREADS; query = TAILQ_NEXT(query, link)) {
        if (query->has_thread || query->answered)
            continue;
        const int error = thread_start(&query->thread, ask, query);

        query->has_thread = error == 0;
        if (query->has_thread)
            threads++;
        else
            answer(query, EAI_SYSTEM, error);
    }
}

static void set_port(struct address *address, uint16_t port)
{
    if (address->storage.ss_family == AF_INET6)
        ((struct sockaddr_in6 *)&address->storage)->sin6_port = htons(port);
    else
        ((struct sockaddr_in *)&address->storage)->sin_port = htons(port);
}

static void tell(struct query *query, struct lookup *lookup)
{
    lookup_done *done = lookup->done;
    void *context = lookup->context;

    for (size_t i = 0; i < query->addresses.count; i++)
        set_port(&query->addresses.items[i], lookup->port);
    TAILQ_REMOVE(&query->lookups, lookup, link);
    free(lookup);
    done(context, &query->addresses,
         query->result == EAI_SYSTEM ? strerror(query->error)
                                     : gai_strerror(query->result));
}

static void free_query(struct query *query)
{
    TAILQ_REMOVE(&queries, query, link);
    free(query->name);
    free(query);
}

static void conclude_answered(void)
{
    for (struct query *query = TAILQ_FIRST(&queries), *next; query != NULL;
         query = next) {
        const bool answered = query->answered;

        while (answered && !TAILQ_EMPTY(&query->lookups))
            tell(query, TAILQ_FIRST(&query->lookups));
        next = TAILQ_NEXT(query, link);
        if (!answered)
            continue;
        if (query->has_thread) {
            pthread_join(query->thread, NULL);
            threads--;
        }
        free_query(query);
    }
}

static void on_rung(evutil_socket_t fd, short what, void *context)
{
    eventfd_t count;

    (void)what;
    (void)context;
    eventfd_read(fd, &count);
    conclude_answered();
    start_threads();
}

static bool open_bell(void)
{
    bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (bell < 0)
        return false;
    rung = xcheck(event_new(loop_base(), bell, EV_READ | EV_PERSIST, on_rung, NULL));
    event_add(rung, NULL);
    return true;
}

static struct query *query_for(const char *name)
{
    struct query *query;

    for (query = TAILQ_FIRST(&queries); query != NULL; query = TAILQ_NEXT(query, link))
        if (!query->answered && strcasecmp(query->name, name) == 0)
            return query;
    query = xcalloc(1, sizeof *query);
    query->name = xstrdup(name);
    TAILQ_INIT(&query->lookups);
    TAILQ_INSERT_TAIL(&queries, query, link);
    return query;
}

struct lookup *lookup_start(const struct endpoint *endpoint, lookup_done *done,
                            void *context)
{
    if (rung == NULL && !open_bell())
        return NULL;
    struct lookup *lookup = xcalloc(1, sizeof *lookup);

    *lookup = (struct lookup){.query = query_for(endpoint->host),
                              .port = endpoint->port,
                              .done = done,
                              .context = context};
    TAILQ_INSERT_TAIL(&lookup->query->lookups, lookup, link);
    start_threads();
    return lookup;
}

void lookup_cancel(struct lookup *lookup)
{
    if (lookup == NULL)
        return;
    struct query *query = lookup->query;

    TAILQ_REMOVE(&query->lookups, lookup, link);
    free(lookup);
    if (TAILQ_EMPTY(&query->lookups) && !query->has_thread && !query->answered)
        free_query(query);
}

void lookups_finish(void)
{
    if (rung == NULL)
        return;
    conclude_answered();
    event_free(rung);
    rung = NULL;
    /* A thread that is still waiting keeps its query, and may yet ring. */
    if (threads == 0)
        close(bell);
}
