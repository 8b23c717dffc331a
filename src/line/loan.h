/*
 * A line that is lent to a job. Its sessions keep their clients and queues meanwhile,
 * and its discipline starts afresh afterwards.
 */
#ifndef LINE_LOAN_H
#define LINE_LOAN_H

#include "job/job.h"
#include "line/line.h"

struct loan;

/* Takes the job over, even on failure. `purpose` must last, and read well after
 * "output is waiting: ". Fails if the line is not up, or is lent already. */
struct loan *loan_begin(struct line *line, struct job *job, const char *purpose,
                        struct error *error);
/* Whether the line has been given back, or has gone. */
bool loan_is_over(const struct loan *loan);
/* Cancels the job if it still runs. The loan frees itself and the job once it is over.
 */
void loan_release(struct loan *loan);

#endif
