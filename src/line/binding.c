/* A line's life, which may span several configurations, and what it stores. */
#include <stdlib.h>
#include <string.h>

#include "config/lookup.h"
#include "io/loop.h"
#include "line/private.h"
#include "util/alloc.h"

static void write_line(void *context, struct batch *batch)
{
    const struct line *line = context;

    batch_set_value(batch, line->owner, "disabled", line->disabled);
    batch_set_value(batch, line->owner, "bytes_in", (int64_t)line->bytes_in);
    batch_set_value(batch, line->owner, "bytes_out", (int64_t)line->bytes_out);
    for (size_t i = 0; i < FAULT_KINDS; i++)
        if (line->circuit.faults[i] > 0)
            batch_set_value(batch, line->owner, fault_names[i],
                            (int64_t)line->circuit.faults[i]);
}

static void on_value(void *context, const char *key, int64_t value)
{
    struct line *line = context;

    if (strcmp(key, "disabled") == 0)
        line->disabled = value != 0;
    else if (strcmp(key, "bytes_in") == 0)
        line->bytes_in = (uint64_t)value;
    else if (strcmp(key, "bytes_out") == 0)
        line->bytes_out = (uint64_t)value;
    for (size_t i = 0; i < FAULT_KINDS; i++)
        if (strcmp(key, fault_names[i]) == 0)
            line->circuit.faults[i] = (uint64_t)value;
}

struct line *line_load(const char *name, struct journal *journal,
                       struct controllers *controllers, struct error *error)
{
    struct line *line = xcheck(malloc(sizeof *line));

    *line = (struct line){
        .controllers = controllers,
        .timer = timer_new(line_on_timer, line),
        .timer_at = NEVER,
        .journal = journal,
        .entry = {.write = write_line, .context = line},
        .owner = journal_owner("line", name),
    };
    if (store_load_values(journal_store(journal), line->owner, on_value, line, error))
        return line;
    line_free(line);
    return NULL;
}

void line_bind(struct line *line, const struct line_config *config,
               struct session **sessions)
{
    const size_t count = config->station_count + config->group_count;
    struct circuit *circuit = &line->circuit;

    line->config = config;
    line->discipline = config->settings.discipline;
    line->framing = line->discipline->framing(&config->settings);
    line->sessions = sessions;
    if (line->trace == NULL)
        line->trace = trace_new(&config->settings);
    circuit->settings = &config->settings;
    circuit->controller = controller_join(line->controllers, &config->settings);
    circuit->stations = xcalloc(count, sizeof(struct station *));
    circuit->station_count = count;
    for (size_t i = 0; i < count; i++) {
        session_bind(sessions[i], config, &config->stations[i], line_on_wake,
                     line_on_send_break, line);
        circuit->stations[i] = session_station(sessions[i]);
    }
}

static bool may_stay_open(const struct line *line, const struct line_config *next)
{
    const struct framing *now = &line->framing;
    const struct framing then = next->settings.discipline->framing(&next->settings);

    return line->config->settings.discipline == next->settings.discipline &&
           device_equal(&line->config->device, &next->device) &&
           now->speed == then.speed && now->data_bits == then.data_bits &&
           now->stop_bits == then.stop_bits && now->zero_is_break == then.zero_is_break;
}

static void forget_config(struct line *line)
{
    struct circuit *circuit = &line->circuit;

    controller_leave(line->controllers, circuit->controller);
    free(circuit->stations);
    free(line->sessions);
    circuit->controller = NULL;
    circuit->stations = NULL;
    circuit->station_count = 0;
    circuit->settings = NULL;
    circuit->code = NULL;
    circuit->hold_input = false;
    line->sessions = NULL;
    line->config = NULL;
}

void line_unbind(struct line *line, const struct config *config)
{
    const struct line_config *next = config_line(config, line->config->name);

    if (next != NULL && may_stay_open(line, next))
        line_suspend(line);
    else
        line_stop(line);
    for (size_t i = 0; i < line->circuit.station_count; i++) {
        const struct line_config *home =
            config_line_of(config, line->config->stations[i].name);

        if (home != next && line->resuming)
            session_set_line_up(line->sessions[i], false);
        session_unbind(line->sessions[i], home);
    }
    if (next == NULL || !trace_follow(line->trace, &next->settings)) {
        trace_end(line->trace);
        line->trace = NULL;
    }
    forget_config(line);
}

const char *line_owner(const struct line *line)
{
    return line->owner;
}

bool line_is_stored(const struct line *line)
{
    return !line->entry.changed && !line->entry.writing;
}

void line_free(struct line *line)
{
    line_stop(line);
    for (size_t i = 0; i < line->circuit.station_count; i++)
        session_free(line->sessions[i]);
    forget_config(line);
    journal_forget(&line->entry);
    timer_free(line->timer);
    if (line->trace != NULL)
        trace_end(line->trace);
    device_free(&line->device);
    free(line->owner);
    free(line);
}
