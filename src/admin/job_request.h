/* A request that runs a job on a borrowed line, and reports on it as it goes. */
#ifndef ADMIN_JOB_REQUEST_H
#define ADMIN_JOB_REQUEST_H

#include "admin/request.h"
#include "job/job.h"

struct job_request {
    const char *purpose; /* as for job_runner_start */
    /* Adds to a progress report; true if it has still more to add. May be NULL. */
    bool (*add_news)(struct job *job, json_t *part);
    /* Completes the result of a job that has not failed. May be NULL. */
    void (*add_result)(const struct job *job, json_t *result);
};

/* Ends the request, now or later. Takes over the job and the result so far. */
void job_request_run(const struct job_request *kind, struct request *request,
                     struct line *line, struct job *job, json_t *result);

#endif
