/*
 * libevent 2.1's HTTP server cannot be handed a caller that io/listener has admitted,
 * and bounds neither its connections nor their whole time. Only a request's first line
 * matters here, so it is read directly (RFC 9112, section 3).
 */
#include "admin/metrics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "admin/metrics_text.h"
#include "io/listener.h"
#include "io/loop.h"
#include "io/stream.h"
#include "util/alloc.h"

#define SCRAPE_TIME (10 * SECOND)

enum {
    /* The oldest makes way, so that idle callers cannot keep the others out. */
    MOST_SCRAPES = 16,
    REQUEST_LIMIT = 8192,
};

struct scrape {
    TAILQ_ENTRY(scrape) link;
    struct metrics *metrics;
    struct stream *stream;
    struct timer *patience;
    struct buffer request;
    bool answered;
    bool caller_done;
};

struct metrics {
    const struct registry *registry;
    struct endpoint endpoint;
    struct listener *listener;
    TAILQ_HEAD(, scrape) scrapes;
    size_t scrape_count;
};

static void close_scrape(void *context)
{
    struct scrape *scrape = context;

    TAILQ_REMOVE(&scrape->metrics->scrapes, scrape, link);
    scrape->metrics->scrape_count--;
    stream_close(scrape->stream);
    timer_free(scrape->patience);
    buffer_free(&scrape->request);
    if (scrape->answered)
        loop_release_memory();
    free(scrape);
}

/* The caller closes first, or input still unread would reset the connection. */
static void on_drained(void *context)
{
    struct scrape *scrape = context;

    if (scrape->caller_done || shutdown(stream_fd(scrape->stream), SHUT_WR) != 0)
        close_scrape(scrape);
}

static void answer(struct scrape *scrape, const char *status, const char *body)
{
    const bool head = strncmp(buffer_text(&scrape->request), "HEAD ", 5) == 0;
    char *reply = xasprintf("HTTP/1.1 %s\r\n"
                            "Content-Type: text/plain; version=0.0.4; charset=utf-8\r\n"
                            "Content-Length: %zu\r\n"
                            "Allow: GET, HEAD\r\n"
                            "Connection: close\r\n\r\n%s",
                            status, strlen(body), head ? "" : body);

    scrape->answered = true;
    stream_write(scrape->stream, reply, strlen(reply));
    free(reply);
    if (stream_backlog(scrape->stream) == 0)
        on_drained(scrape);
}

static void serve(struct scrape *scrape)
{
    char method[16];
    char target[1024];
    char minor[2];
    struct buffer page = {0};

    if (sscanf(buffer_text(&scrape->request), "%15[A-Z] %1023[!-~] HTTP/1.%1[01]",
               method, target, minor) != 3) {
        answer(scrape, "400 Bad Request", "This port speaks HTTP/1.\n");
        return;
    }
    target[strcspn(target, "?")] = '\0';
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0) {
        answer(scrape, "405 Method Not Allowed", "Use GET.\n");
    } else if (strcmp(target, "/metrics") != 0) {
        answer(scrape, "404 Not Found", "The only page is /metrics.\n");
    } else {
        metrics_text(scrape->metrics->registry, &page);
        answer(scrape, "200 OK", buffer_text(&page));
        buffer_free(&page);
    }
}

static void on_received(void *context, const uint8_t *bytes, size_t length)
{
    struct scrape *scrape = context;
    struct buffer *request = &scrape->request;

    if (scrape->answered)
        return;
    buffer_add(request, bytes, LESSER(length, REQUEST_LIMIT - request->length));
    if (strstr(buffer_text(request), "\n\r\n") != NULL ||
        strstr(buffer_text(request), "\n\n") != NULL)
        serve(scrape);
    else if (request->length == REQUEST_LIMIT)
        answer(scrape, "431 Request Header Fields Too Large", "The limit is 8 KiB.\n");
}

static void on_ended(void *context, int error)
{
    struct scrape *scrape = context;

    scrape->caller_done = true;
    if (error != 0 || stream_backlog(scrape->stream) == 0)
        close_scrape(scrape);
}

static void on_accepted(void *context, const struct caller *caller)
{
    static const struct stream_handler handler = {on_received, on_drained, on_ended};
    struct metrics *metrics = context;
    struct scrape *scrape = xcalloc(1, sizeof *scrape);

    scrape->metrics = metrics;
    scrape->stream = stream_open(caller->fd, &handler, scrape);
    scrape->patience = timer_new(close_scrape, scrape);
    timer_after(scrape->patience, SCRAPE_TIME);
    TAILQ_INSERT_TAIL(&metrics->scrapes, scrape, link);
    if (++metrics->scrape_count > MOST_SCRAPES)
        close_scrape(TAILQ_FIRST(&metrics->scrapes));
}

struct metrics *metrics_new(const struct registry *registry)
{
    struct metrics *metrics = xcalloc(1, sizeof *metrics);

    metrics->registry = registry;
    TAILQ_INIT(&metrics->scrapes);
    return metrics;
}

static bool listen_on(struct metrics *metrics, const struct endpoint *endpoint,
                      struct error *error)
{
    listener_close(metrics->listener);
    metrics->listener = NULL;
    if (endpoint->host == NULL)
        return true;
    metrics->listener = listener_open(endpoint, on_accepted, metrics, error);
    return metrics->listener != NULL || error_set(error, "metrics: %s", error->text);
}

/* The old listener goes first, since the new address may overlap it. */
bool metrics_move(struct metrics *metrics, const struct endpoint *endpoint,
                  struct error *error)
{
    struct error ignored;

    if (metrics->listener != NULL && endpoint->host != NULL &&
        strcmp(endpoint->text, metrics->endpoint.text) == 0)
        return true;
    if (!listen_on(metrics, endpoint, error)) {
        listen_on(metrics, &metrics->endpoint, &ignored);
        return false;
    }
    endpoint_free(&metrics->endpoint);
    if (endpoint->host != NULL)
        endpoint_copy(&metrics->endpoint, endpoint);
    return true;
}

void metrics_free(struct metrics *metrics)
{
    for (struct scrape *scrape = TAILQ_FIRST(&metrics->scrapes), *next; scrape != NULL;
         scrape = next) {
        next = TAILQ_NEXT(scrape, link);
        close_scrape(scrape);
    }
    listener_close(metrics->listener);
    endpoint_free(&metrics->endpoint);
    free(metrics);
}
