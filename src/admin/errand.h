/* A request that runs a job on a borrowed line, and reports on it as it goes. */
#ifndef ADMIN_ERRAND_H
#define ADMIN_ERRAND_H

#include "admin/request.h"
#include "job/job.h"

struct errand {
    const char *purpose; /* as for loan_begin */
    /* Adds to a progress report; true if it has still more to add. May be NULL. */
    bool (*add_news)(struct job *job, json_t *part);
    /* Completes the result of a job that has not failed. May be NULL. */
    void (*add_result)(const struct job *job, json_t *result);
};

/* Ends the request, now or later. Takes over the job and the result so far. */
void errand_run(const struct errand *errand, struct request *request, struct line *line,
                struct job *job, json_t *result);
/* Leaves *number alone if the argument is absent. If false, it has refused. */
bool errand_number(struct request *request, const char *key, size_t most,
                   size_t *number);

#endif
