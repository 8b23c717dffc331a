/* Threads for work that would block the loop. */
#ifndef IO_THREAD_H
#define IO_THREAD_H

#include <pthread.h>

/* As pthread_create, with every signal blocked in the new thread: signals are the
 * loop's business, and with SIGXFSZ blocked a write merely fails. */
int thread_start(pthread_t *thread, void *(*run)(void *context), void *context);

#endif
