/* What a line says about itself. */
#include "io/loop.h"
#include "line/private.h"
#include "transport/transport.h"

const struct line_config *line_config(const struct line *line)
{
    return line->config;
}

struct session *line_session(const struct line *line, size_t index)
{
    return line->sessions[index];
}

void line_facts(const struct line *line, discipline_fact *fact, void *context)
{
    if (line->running != NULL && line->discipline->facts != NULL)
        line->discipline->facts(line->running, fact, context);
}

const void *line_controller(const struct line *line)
{
    return line->circuit.controller;
}

bool line_is_sending(const struct line *line)
{
    return line->running != NULL && line->lent == NULL &&
           (loop_now() < wire_clear_at(&line->circuit.wire) ||
            transport_busy(line->transport));
}

struct trace *line_trace(struct line *line)
{
    return line->trace;
}

struct line_status line_status(const struct line *line)
{
    struct line_status status = {
        .state = line->running != NULL ? "up" : "down",
        .reason = line->reason,
        .bytes_in = line->bytes_in,
        .bytes_out = line->bytes_out,
        .faults = line->circuit.faults,
        .polls = line->circuit.polls,
        .poll_cycle = line->circuit.poll_cycle,
    };

    if (line->transport != NULL)
        transport_count_overruns(line->transport);
    if (line->disabled)
        status.state = "disabled";
    else if (line->running == NULL && line->reason == NULL)
        status.reason = "nothing has connected yet";
    for (size_t i = 0; i < FAULT_KINDS; i++)
        status.errors += line->circuit.faults[i];
    return status;
}
