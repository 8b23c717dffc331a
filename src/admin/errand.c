#include "admin/errand.h"

#include <stdlib.h>

#include "admin/reply.h"
#include "line/loan.h"
#include "util/alloc.h"

#define REPORT_INTERVAL (100 * MILLISECOND)

struct running {
    const struct errand *errand;
    struct loan *loan;
    struct job *job;
    json_t *result;
};

static usec report(struct request *request, void *state)
{
    const struct running *running = state;
    struct job *job = running->job;
    json_t *part = json_object();

    reply_set_string(part, "activity", job->activity);
    reply_set_count(part, "done", job->done);
    reply_set_count(part, "total", job->total);
    const bool more =
        running->errand->add_news != NULL && running->errand->add_news(job, part);
    request_send_part(request, part);
    return more || !loan_is_over(running->loan) ? REPORT_INTERVAL : NEVER;
}

static void conclude(struct request *request, void *state)
{
    const struct running *running = state;

    if (job_has_failed(running->job)) {
        request_refuse(request, "%s", running->job->failure.text);
        return;
    }
    if (running->errand->add_result != NULL)
        running->errand->add_result(running->job, running->result);
    request_answer(request, json_incref(running->result));
}

static void release(void *state)
{
    struct running *running = state;

    loan_release(running->loan);
    json_decref(running->result);
    free(running);
}

void errand_run(const struct errand *errand, struct request *request, struct line *line,
                struct job *job, json_t *result)
{
    static const struct feed feed = {report, release, conclude};
    struct error error;
    struct loan *loan = loan_begin(line, job, errand->purpose, &error);

    if (loan == NULL) {
        json_decref(result);
        request_refuse(request, "%s", error.text);
        return;
    }
    struct running *running = xcalloc(1, sizeof *running);
    *running = (struct running){errand, loan, job, result};
    request_feed(request, &feed, running);
}

bool errand_number(struct request *request, const char *key, size_t most,
                   size_t *number)
{
    const json_t *value = json_object_get(request->arguments, key);
    const json_int_t given = json_integer_value(value);

    if (value == NULL)
        return true;
    if (!json_is_integer(value) || given < 0 || given > (json_int_t)most) {
        request_refuse(request, "\"%s\" must be a number from 0 to %zu", key, most);
        return false;
    }
    *number = (size_t)given;
    return true;
}
