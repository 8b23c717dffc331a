/*
 * libevent 2.1's HTTP server cannot be handed a caller that io/listener has admitted,
 * and bounds neither its connections nor their whole time. Only a request's first line
 * matters here, so it is read directly (RFC 9112, section 3).
 */
#include "admin/metrics.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/listener.h"
#include "io/loop.h"
#include "io/stream.h"
#include "util/alloc.h"

/* The daemon's state in Prometheus's text exposition format, version 0.0.4. */

enum family {
    BUILD_INFO,
    STORE_UP,
    STORE_COMMITS,
    STORE_FAILURES,
    LINE_UP,
    LINE_ENABLED,
    LINE_RECEIVED,
    LINE_SENT,
    LINE_FAULTS,
    LINE_POLLS,
    LINE_CYCLE,
    STATION_UP,
    STATION_ENABLED,
    STATION_QUEUED,
    STATION_UNREAD,
    STATION_CLIENTS,
    FAMILIES,
};

/* A name that ends in _total is a counter, and any other a gauge. */
static const struct {
    const char *name;
    const char *help;
} families[FAMILIES] = {
    [BUILD_INFO] = {"build_info", "The version of fepd, as a label."},
    [STORE_UP] = {"store_up", "Whether the last commit succeeded."},
    [STORE_COMMITS] = {"store_commits_total", "Commits that reached the disk."},
    [STORE_FAILURES] = {"store_failures_total", "Commits that failed."},
    [LINE_UP] = {"line_up", "Whether the line is up."},
    [LINE_ENABLED] = {"line_enabled", "Whether the line is enabled."},
    [LINE_RECEIVED] = {"line_received_bytes_total", "Bytes from the line."},
    [LINE_SENT] = {"line_sent_bytes_total", "Bytes to the line."},
    [LINE_FAULTS] = {"line_faults_total", "Errors on the line, by kind."},
    [LINE_POLLS] = {"line_polls_total", "Polls sent."},
    [LINE_CYCLE] = {"line_poll_cycle_seconds", "The latest round of live stations."},
    [STATION_UP] = {"station_up", "Whether the station is up."},
    [STATION_ENABLED] = {"station_enabled", "Whether the station is enabled."},
    [STATION_QUEUED] = {"station_queued_characters", "Output not yet delivered."},
    [STATION_UNREAD] = {"station_unread_characters", "Input that nobody has read."},
    [STATION_CLIENTS] = {"station_clients", "Clients attached or watching."},
};

/* A family's samples must stand together, yet each station is asked only once. */
struct samples {
    struct buffer of[FAMILIES];
    struct buffer labels; /* of those being added */
};

static void add_label(struct samples *samples, const char *name, const char *value)
{
    struct buffer *labels = &samples->labels;

    buffer_printf(labels, "%s%s=\"", labels->length > 0 ? "," : "", name);
    for (; *value != '\0'; value++) {
        if (*value == '"' || *value == '\\')
            buffer_add_byte(labels, '\\');
        buffer_add_byte(labels, (uint8_t)*value);
    }
    buffer_add_byte(labels, '"');
}

static struct buffer *begin_sample(struct samples *samples, enum family family)
{
    struct buffer *text = &samples->of[family];

    buffer_add_text(text, "fepd_");
    buffer_add_text(text, families[family].name);
    if (samples->labels.length > 0)
        buffer_printf(text, "{%s}", buffer_text(&samples->labels));
    return text;
}

static void add(struct samples *samples, enum family family, uint64_t value)
{
    buffer_printf(begin_sample(samples, family), " %" PRIu64 "\n", value);
}

static void add_station(struct samples *samples, const struct session *session)
{
    const struct session_status status = session_status(session);

    add_label(samples, "station", status.name);
    add(samples, STATION_UP, strcmp(status.state, "up") == 0);
    add(samples, STATION_ENABLED, strcmp(status.state, "disabled") != 0);
    add(samples, STATION_QUEUED, status.queued);
    add(samples, STATION_UNREAD, status.unread);
    add(samples, STATION_CLIENTS, status.clients);
}

static void add_line(struct samples *samples, const struct line *line)
{
    const struct line_config *config = line_config(line);
    const struct line_status status = line_status(line);

    buffer_clear(&samples->labels);
    add_label(samples, "line", config->name);
    add(samples, LINE_UP, strcmp(status.state, "up") == 0);
    add(samples, LINE_ENABLED, strcmp(status.state, "disabled") != 0);
    add(samples, LINE_RECEIVED, status.bytes_in);
    add(samples, LINE_SENT, status.bytes_out);
    add(samples, LINE_POLLS, status.polls);
    if (status.poll_cycle > 0)
        buffer_printf(begin_sample(samples, LINE_CYCLE), " %.6f\n",
                      (double)status.poll_cycle / SECOND);

    const size_t line_label = samples->labels.length;
    for (size_t kind = 0; kind < FAULT_KINDS; kind++) {
        add_label(samples, "kind", fault_names[kind]);
        add(samples, LINE_FAULTS, status.faults[kind]);
        buffer_truncate(&samples->labels, line_label);
    }
    for (size_t i = 0; i < config->station_count + config->group_count; i++) {
        add_station(samples, line_session(line, i));
        buffer_truncate(&samples->labels, line_label);
    }
}

static void add_daemon(struct samples *samples, const struct journal *journal)
{
    add(samples, STORE_UP, journal_failure(journal) == NULL);
    add(samples, STORE_COMMITS, journal_counts(journal).commits);
    add(samples, STORE_FAILURES, journal_counts(journal).failures);
    add_label(samples, "version", PACKAGE_VERSION);
    add(samples, BUILD_INFO, 1);
}

static void metrics_text(const struct registry *registry, struct buffer *page)
{
    struct samples samples = {0};

    add_daemon(&samples, registry->journal);
    for (size_t i = 0; i < registry->line_count; i++)
        add_line(&samples, registry->lines[i]);
    for (size_t i = 0; i < FAMILIES; i++) {
        const char *name = families[i].name;

        buffer_printf(page, "# HELP fepd_%s %s\n# TYPE fepd_%s %s\n", name,
                      families[i].help, name,
                      strstr(name, "_total") != NULL ? "counter" : "gauge");
        buffer_add(page, buffer_bytes(&samples.of[i]), samples.of[i].length);
        buffer_free(&samples.of[i]);
    }
    buffer_free(&samples.labels);
}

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
