/* A thread that does blocking tasks in order, and reports each back to the loop. */
#ifndef STORE_WORKER_H
#define STORE_WORKER_H

#include <sys/queue.h>

#include "util/error.h"

struct worker;

/* Its owner fills in the first three members, and keeps it until `done` is called. */
struct task {
    void (*run)(void *context);  /* on the thread */
    void (*done)(void *context); /* from the loop */
    void *context;

    STAILQ_ENTRY(task) link;
};

struct worker *worker_start(struct error *error);
/* Finishes every task, even those that a `done` adds meanwhile. */
void worker_stop(struct worker *worker);
void worker_add(struct worker *worker, struct task *task);
/* Blocks until every task has run. The caller may then use what the tasks use. */
void worker_wait(struct worker *worker);

#endif
