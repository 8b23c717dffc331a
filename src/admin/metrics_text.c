#include "admin/metrics_text.h"

#include <inttypes.h>
#include <string.h>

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

void metrics_text(const struct registry *registry, struct buffer *page)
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
