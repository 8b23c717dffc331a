#include "transport/closer.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <unistd.h>

#include "io/thread.h"
#include "util/alloc.h"

struct closing {
    LIST_ENTRY(closing) link;
    int fd;
    char *path;
};

static LIST_HEAD(, closing) closings = LIST_HEAD_INITIALIZER(closings);
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void *finish(void *context)
{
    struct closing *closing = context;

    close(closing->fd);
    pthread_mutex_lock(&lock);
    LIST_REMOVE(closing, link);
    pthread_mutex_unlock(&lock);
    free(closing->path);
    free(closing);
    return NULL;
}

void closer_close(int fd, const char *path)
{
    struct closing *closing = xcalloc(1, sizeof *closing);
    pthread_t thread;

    closing->fd = fd;
    closing->path = xstrdup(path);
    pthread_mutex_lock(&lock);
    LIST_INSERT_HEAD(&closings, closing, link);
    pthread_mutex_unlock(&lock);
    if (thread_start(&thread, finish, closing) == 0)
        pthread_detach(thread);
    else
        finish(closing);
}

bool closer_is_busy(const char *path)
{
    const struct closing *closing;
    bool busy = false;

    pthread_mutex_lock(&lock);
    LIST_FOREACH(closing, &closings, link)
        busy = busy || strcmp(closing->path, path) == 0;
    pthread_mutex_unlock(&lock);
    return busy;
}
