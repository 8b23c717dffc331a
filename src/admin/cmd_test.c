#include "admin/commands.h"

#include "admin/job_request.h"
#include "admin/reply.h"
#include "job/wrap.h"

static json_t *describe_faults(const struct job *job, const struct tally *tally)
{
    json_t *faults = json_object();

    reply_set_count(faults, "changed", tally->changed);
    reply_set_count(faults, "lost", tally->lost);
    reply_set_count(faults, "inserted", tally->inserted);
    reply_set_count(faults, "framing", job->garbled);
    reply_set_count(faults, "breaks", job->breaks);
    return faults;
}

static json_t *describe_runs(const struct tally *tally)
{
    json_t *runs = json_array();

    for (size_t i = 0; i < TALLY_CLASSES; i++)
        json_array_append_new(runs, json_pack("{sI sI}", "bits",
                                              (json_int_t)tally_class_floor(i), "count",
                                              (json_int_t)tally->runs[i]));
    return runs;
}

static json_t *describe_signals(unsigned wrong)
{
    return json_pack("{sb sb sb}", "dsr", (wrong & MODEM_DSR) == 0, "carrier",
                     (wrong & MODEM_CARRIER) == 0, "cts", (wrong & MODEM_CTS) == 0);
}

static void add_result(const struct job *job, json_t *result)
{
    const struct wrap_report *report = wrap_report(job);

    json_object_set_new(result, "passed", json_boolean(report->passed));
    reply_set_count(result, "sent", report->tally.sent);
    reply_set_count(result, "values", report->values);
    reply_set_count(result, "possible_values", job_mask(job) + 1U);
    reply_set_count(result, "errors", report->errors);
    json_object_set_new(result, "faults", describe_faults(job, &report->tally));
    json_object_set_new(result, "speed", json_real(job->framing.speed));
    json_object_set_new(result, "measured_speed", json_real(report->speed));
    json_object_set_new(result, "speed_ok",
                        job->has_signals ? json_boolean(!report->speed_is_wrong)
                                         : json_null());
    json_object_set_new(result, "signals",
                        report->signals_tried ? describe_signals(report->wrong_signals)
                                              : json_null());
    json_object_set_new(result, "runs", describe_runs(&report->tally));
}

void admin_test(struct request *request)
{
    static const struct job_request kind = {"the line is being tested", NULL,
                                            add_result};
    struct line *line = request_line(request);
    size_t count = 0;

    if (line == NULL || !request_number(request, "count", WRAP_COUNT_LIMIT, &count))
        return;
    const struct line_config *config = line_config(line);
    const struct framing framing =
        config->settings.discipline->framing(&config->settings);
    const struct modem_options *modem = &config->device.modem;
    /* There, dropping DTR would end the call, and RTS is not ours to hold. */
    const bool supervised = modem_call_signal(modem) != 0 || modem->turnaround;
    json_t *result = json_object();

    reply_set_string(result, "line", config->name);
    job_request_run(&kind, request, line, wrap_new(&framing, count, supervised),
                    result);
}
