/*
 * Runs a job on a borrowed line. The sessions keep their clients and queues meanwhile,
 * and the discipline starts afresh afterwards.
 */
#ifndef LINE_JOB_RUNNER_H
#define LINE_JOB_RUNNER_H

#include "job/job.h"
#include "line/line.h"

struct job_runner;

/* Takes the job over, even on failure. `purpose` must last, and read well after
 * "output is waiting: ". Fails if the line is not up, or is lent already. */
struct job_runner *job_runner_start(struct line *line, struct job *job,
                                    const char *purpose, struct error *error);
/* Whether the line has been given back, or has gone. */
bool job_runner_is_over(const struct job_runner *runner);
/* Cancels the job if it still runs. The runner frees itself and the job once it is
 * over.
 */
void job_runner_release(struct job_runner *runner);

#endif
