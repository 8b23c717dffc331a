#include "job/job.h"

uint8_t job_mask(const struct job *job)
{
    return (uint8_t)((1U << job->framing.data_bits) - 1);
}

void job_drive(struct job *job, unsigned signals, bool raised)
{
    job->to_raise = raised ? job->to_raise | signals : job->to_raise & ~signals;
    job->to_drop = raised ? job->to_drop & ~signals : job->to_drop | signals;
}

void job_receive(struct job *job, const uint8_t *bytes, size_t length, usec now)
{
    for (size_t i = 0; i < length && !job->finished; i++)
        job->type->receive(job, bytes[i] & job_mask(job), now);
}

void job_receive_break(struct job *job, usec now)
{
    if (job->framing.zero_is_break)
        job_receive(job, &(const uint8_t){0}, 1, now);
    else
        job->breaks++;
}

void job_cancel(struct job *job, const char *cause, usec now)
{
    if (job->finished)
        return;
    if (!job_has_failed(job))
        error_set(&job->failure, "%s", cause);
    job->type->cancel(job, now);
}

bool job_has_failed(const struct job *job)
{
    return job->failure.text[0] != '\0';
}
