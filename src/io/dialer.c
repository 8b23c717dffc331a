#include "io/dialer.h"

#include <errno.h>
#include <event2/dns.h>
#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/address.h"
#include "io/loop.h"
#include "io/tcp.h"
#include "util/alloc.h"

/* evdns answers even a cancelled request, so a look-up may outlive its dialer. */
struct lookup {
    struct dialer *dialer;
};

struct dialer {
    struct endpoint endpoint;
    struct addresses addresses;
    size_t tried;
    struct lookup *lookup;
    struct event *call;
    struct timer *timer; /* moves on to the next address */
    usec patience;
    const char *unresolved; /* why there are no addresses */
    int error;              /* the errno most worth telling */
    dialer_done *done;
    void *context;
};

static struct {
    struct evdns_base *base;
    size_t lookups;
    bool suspect; /* it failed, perhaps because resolv.conf has changed since */
} resolver;

static void ignore_message(int is_warning, const char *message)
{
    (void)is_warning;
    (void)message;
}

static struct evdns_base *get_resolver(void)
{
    if (resolver.suspect && resolver.lookups == 0)
        dialers_free();
    if (resolver.base == NULL) {
        evdns_set_log_fn(ignore_message);
        resolver.base =
            xcheck(evdns_base_new(loop_base(), EVDNS_BASE_DISABLE_WHEN_INACTIVE));
        evdns_base_resolv_conf_parse(resolver.base, DNS_OPTIONS_ALL,
                                     "/etc/resolv.conf");
        resolver.suspect = false;
    }
    return resolver.base;
}

void dialers_free(void)
{
    if (resolver.base == NULL)
        return;
    evdns_base_free(resolver.base, true);
    resolver.base = NULL;
    /* Unanswered look-ups are failed, and so freed, from the loop. */
    if (resolver.lookups > 0)
        event_base_loop(loop_base(), EVLOOP_NONBLOCK);
}

static void on_resolved(int result, struct evutil_addrinfo *found, void *context)
{
    struct lookup *lookup = context;
    struct dialer *dialer = lookup->dialer;

    free(lookup);
    resolver.lookups--;
    resolver.suspect = result != 0;
    if (dialer != NULL) {
        dialer->lookup = NULL;
        dialer->unresolved = evutil_gai_strerror(result);
        for (const struct evutil_addrinfo *a = found; a != NULL; a = a->ai_next)
            addresses_add(&dialer->addresses, a->ai_addr, a->ai_addrlen);
        timer_soon(dialer->timer);
    }
    if (found != NULL)
        evutil_freeaddrinfo(found);
}

static void look_up(struct dialer *dialer)
{
    const struct evutil_addrinfo hints = {.ai_socktype = SOCK_STREAM,
                                          .ai_protocol = IPPROTO_TCP};
    struct evdns_base *base = get_resolver();
    char service[sizeof "65535"];

    snprintf(service, sizeof service, "%u", dialer->endpoint.port);
    dialer->lookup = xcalloc(1, sizeof *dialer->lookup);
    dialer->lookup->dialer = dialer;
    dialer->unresolved = "the name server does not answer";
    timer_after(dialer->timer, dialer->patience);
    resolver.lookups++;
    evdns_getaddrinfo(base, dialer->endpoint.host, service, &hints, on_resolved,
                      dialer->lookup);
}

static int take_socket(struct dialer *dialer)
{
    const int fd = event_get_fd(dialer->call);

    event_free(dialer->call);
    dialer->call = NULL;
    return fd;
}

static void finish(struct dialer *dialer, int fd, const char *failure)
{
    dialer_done *done = dialer->done;
    void *context = dialer->context;

    dialer_cancel(dialer);
    done(context, fd, failure);
}

static void give_up(struct dialer *dialer)
{
    struct error error;

    if (dialer->addresses.count == 0)
        error_set(&error, "cannot find %s: %s", dialer->endpoint.host,
                  dialer->unresolved);
    else
        error_set(&error, "cannot connect to %s: %s", dialer->endpoint.text,
                  strerror(dialer->error));
    finish(dialer, -1, error.text);
}

/* That this machine lacks IPv6 says less than whatever IPv4 had to say. */
static void address_failed(struct dialer *dialer, int error)
{
    if (dialer->error == 0 ||
        (error != EAFNOSUPPORT && error != EADDRNOTAVAIL && error != ENETUNREACH))
        dialer->error = error;
    if (dialer->call != NULL)
        close(take_socket(dialer));
    timer_soon(dialer->timer);
}

static void on_answer(evutil_socket_t fd, short what, void *context)
{
    struct dialer *dialer = context;
    int error = 0;
    socklen_t length = sizeof error;

    (void)what;
    if (getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &length) != 0)
        error = errno;
    if (error != 0)
        address_failed(dialer, error);
    else
        finish(dialer, take_socket(dialer), NULL);
}

static void call(struct dialer *dialer, const struct address *address)
{
    const int fd = address_socket(address);

    if (fd < 0) {
        address_failed(dialer, errno);
        return;
    }
    tcp_tune(fd);
    dialer->call = xcheck(event_new(loop_base(), fd, EV_WRITE, on_answer, dialer));
    if (connect(fd, (const struct sockaddr *)&address->storage, address->length) != 0 &&
        errno != EINPROGRESS) {
        address_failed(dialer, errno);
        return;
    }
    event_add(dialer->call, NULL);
    timer_after(dialer->timer, dialer->patience);
}

static void move_on(void *context)
{
    struct dialer *dialer = context;

    if (dialer->call != NULL)
        address_failed(dialer, ETIMEDOUT);
    else if (dialer->tried < dialer->addresses.count)
        call(dialer, &dialer->addresses.items[dialer->tried++]);
    else
        give_up(dialer);
}

struct dialer *dialer_start(const struct endpoint *endpoint, usec patience,
                            dialer_done *done, void *context)
{
    struct dialer *dialer = xcalloc(1, sizeof *dialer);

    endpoint_copy(&dialer->endpoint, endpoint);
    dialer->patience = patience;
    dialer->done = done;
    dialer->context = context;
    dialer->timer = timer_new(move_on, dialer);
    if (addresses_known(&dialer->addresses, endpoint))
        timer_soon(dialer->timer);
    else
        look_up(dialer);
    return dialer;
}

void dialer_cancel(struct dialer *dialer)
{
    if (dialer == NULL)
        return;
    if (dialer->lookup != NULL)
        dialer->lookup->dialer = NULL;
    if (dialer->call != NULL)
        close(take_socket(dialer));
    timer_free(dialer->timer);
    endpoint_free(&dialer->endpoint);
    free(dialer);
}
