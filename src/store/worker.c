#include "store/worker.h"

#include <errno.h>
#include <event2/event.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "io/loop.h"
#include "io/thread.h"
#include "util/alloc.h"

STAILQ_HEAD(tasks, task);

struct worker {
    pthread_t thread;
    int bell; /* the thread rings it to wake the loop */
    struct event *rung;

    pthread_mutex_t mutex; /* guards all that follows */
    pthread_cond_t changed;
    struct tasks waiting; /* a task stays here while it runs */
    struct tasks finished;
    bool stopping;
};

static void *work(void *context)
{
    struct worker *worker = context;

    pthread_mutex_lock(&worker->mutex);
    while (!worker->stopping) {
        struct task *task = STAILQ_FIRST(&worker->waiting);

        if (task == NULL) {
            pthread_cond_wait(&worker->changed, &worker->mutex);
            continue;
        }
        pthread_mutex_unlock(&worker->mutex);
        task->run(task->context);
        pthread_mutex_lock(&worker->mutex);

        STAILQ_REMOVE_HEAD(&worker->waiting, link);
        STAILQ_INSERT_TAIL(&worker->finished, task, link);
        pthread_cond_broadcast(&worker->changed);
        eventfd_write(worker->bell, 1);
    }
    pthread_mutex_unlock(&worker->mutex);
    return NULL;
}

/* False if there was nothing to report. */
static bool report(struct worker *worker)
{
    pthread_mutex_lock(&worker->mutex);
    struct task *first = STAILQ_FIRST(&worker->finished);
    STAILQ_INIT(&worker->finished);
    pthread_mutex_unlock(&worker->mutex);

    for (struct task *task = first, *next; task != NULL; task = next) {
        next = STAILQ_NEXT(task, link);
        task->done(task->context);
    }
    return first != NULL;
}

static void on_bell(evutil_socket_t fd, short what, void *context)
{
    eventfd_t rings;

    (void)what;
    eventfd_read(fd, &rings);
    report(context);
}

static void free_worker(struct worker *worker)
{
    if (worker->bell >= 0)
        close(worker->bell);
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->mutex);
    free(worker);
}

struct worker *worker_start(struct error *error)
{
    struct worker *worker = xcalloc(1, sizeof *worker);

    pthread_mutex_init(&worker->mutex, NULL);
    pthread_cond_init(&worker->changed, NULL);
    STAILQ_INIT(&worker->waiting);
    STAILQ_INIT(&worker->finished);
    worker->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);

    const int failure =
        worker->bell < 0 ? errno : thread_start(&worker->thread, work, worker);
    if (failure != 0) {
        error_set(error, "cannot start a thread: %s", strerror(failure));
        free_worker(worker);
        return NULL;
    }
    worker->rung = xcheck(
        event_new(loop_base(), worker->bell, EV_READ | EV_PERSIST, on_bell, worker));
    event_add(worker->rung, NULL);
    return worker;
}

void worker_stop(struct worker *worker)
{
    do
        worker_wait(worker);
    while (report(worker));

    pthread_mutex_lock(&worker->mutex);
    worker->stopping = true;
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->mutex);
    pthread_join(worker->thread, NULL);
    event_free(worker->rung);
    free_worker(worker);
}

void worker_add(struct worker *worker, struct task *task)
{
    pthread_mutex_lock(&worker->mutex);
    STAILQ_INSERT_TAIL(&worker->waiting, task, link);
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->mutex);
}

void worker_wait(struct worker *worker)
{
    pthread_mutex_lock(&worker->mutex);
    while (!STAILQ_EMPTY(&worker->waiting))
        pthread_cond_wait(&worker->changed, &worker->mutex);
    pthread_mutex_unlock(&worker->mutex);
}
