#include "io/log.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

#include "io/thread.h"
#include "util/alloc.h"
#include "util/utf8.h"

enum {
    BURST = 100, /* lines of one kind in a period */
    PERIOD_SECONDS = 10,
    BACKLOG_LIMIT = 256 * 1024,
    EXIT_SECONDS = 1,
};

struct kind {
    struct kind *next;
    const char *format;
    int priority;
    time_t period_ends;
    unsigned shown; /* in this period */
    unsigned long suppressed;
    char *last_suppressed;
};

/* The lock covers everything below it. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static struct kind *kinds;
static struct buffer backlog;
static pthread_t writer;
static bool deferred; /* lines go through the backlog */
static bool to_journal;
static bool exiting;

static time_t seconds_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec;
}

/* Empties the buffer, however long that takes. */
static void write_out(struct buffer *lines)
{
    for (size_t done = 0; done < lines->length;) {
        const ssize_t count =
            write(STDERR_FILENO, buffer_bytes(lines) + done, lines->length - done);

        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            break;
    }
    buffer_free(lines);
}

static void add_line(int priority, const char *text)
{
    static const char *const labels[] = {
        [LOG_ERR] = "error: ", [LOG_WARNING] = "warning: ", [LOG_INFO] = ""};

    if (to_journal)
        buffer_printf(&backlog, "<%d>", priority);
    else
        buffer_printf(&backlog, "%s: ", program_invocation_short_name);
    buffer_printf(&backlog, "%s", labels[priority]);
    utf8_add_escaped(&backlog, text, strlen(text));
    buffer_add_byte(&backlog, '\n');
    if (deferred)
        pthread_cond_signal(&changed);
    else
        write_out(&backlog);
}

static void report_suppressed(struct kind *kind)
{
    if (kind->suppressed == 0)
        return;
    char *text = xasprintf("suppressed %lu of this kind, the last: %s",
                           kind->suppressed, kind->last_suppressed);

    add_line(kind->priority, text);
    free(text);
    kind->suppressed = 0;
}

static struct kind *find_kind(int priority, const char *format)
{
    struct kind *kind = kinds;

    while (kind != NULL && (kind->format != format || kind->priority != priority))
        kind = kind->next;
    if (kind == NULL) {
        kind = xcalloc(1, sizeof *kind);
        *kind = (struct kind){.next = kinds, .format = format, .priority = priority};
        kinds = kind;
    }
    return kind;
}

/* The first of a kind always goes in, so no flood can hide a rare message. */
static bool admit(struct kind *kind)
{
    const time_t now = seconds_now();

    if (kind->shown > 0 && backlog.length >= BACKLOG_LIMIT)
        return false;
    if (now >= kind->period_ends) {
        report_suppressed(kind);
        kind->period_ends = now + PERIOD_SECONDS;
        kind->shown = 0;
    }
    if (kind->shown == BURST)
        return false;
    kind->shown++;
    return true;
}

PRINTF_LIKE(2, 0)
static void log_line(int priority, const char *format, va_list arguments)
{
    char *text = xvasprintf(format, arguments);

    pthread_mutex_lock(&lock);
    struct kind *kind = find_kind(priority, format);
    if (admit(kind)) {
        add_line(priority, text);
        free(text);
    } else {
        free(kind->last_suppressed);
        kind->last_suppressed = text;
        if (kind->suppressed++ == 0)
            pthread_cond_signal(&changed);
    }
    pthread_mutex_unlock(&lock);
}

/* Gives the counts that are due, and returns when the next will be, or 0. */
static time_t report_due(void)
{
    const time_t now = seconds_now();
    time_t next = 0;

    for (struct kind *kind = kinds; kind != NULL; kind = kind->next) {
        if (exiting || now >= kind->period_ends)
            report_suppressed(kind);
        else if (kind->suppressed > 0 && (next == 0 || kind->period_ends < next))
            next = kind->period_ends;
    }
    return next;
}

static void *run_writer(void *context)
{
    pthread_mutex_lock(&lock);
    for (;;) {
        const struct timespec next = {.tv_sec = report_due()};
        struct buffer lines = backlog;

        if (lines.length > 0) {
            backlog = (struct buffer){0};
            pthread_mutex_unlock(&lock);
            write_out(&lines);
            pthread_mutex_lock(&lock);
        } else if (exiting) {
            break;
        } else if (next.tv_sec != 0) {
            pthread_cond_clockwait(&changed, &lock, CLOCK_MONOTONIC, &next);
        } else {
            pthread_cond_wait(&changed, &lock);
        }
    }
    deferred = false;
    pthread_mutex_unlock(&lock);
    return context;
}

static void finish(void)
{
    struct timespec deadline;

    pthread_mutex_lock(&lock);
    exiting = true;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += EXIT_SECONDS;
    pthread_timedjoin_np(writer, NULL, &deadline);
}

/* The variable is inherited, so it counts only if it names this very stream. */
static bool is_journal(const struct stat *stream)
{
    const char *journal = getenv("JOURNAL_STREAM");
    char name[48];

    snprintf(name, sizeof name, "%ju:%ju", (uintmax_t)stream->st_dev,
             (uintmax_t)stream->st_ino);
    return journal != NULL && strcmp(journal, name) == 0;
}

void log_start(void)
{
    struct stat stream = {0};

    fstat(STDERR_FILENO, &stream);
    pthread_mutex_lock(&lock);
    to_journal = is_journal(&stream);
    if (thread_start(&writer, run_writer, NULL) == 0) {
        /* A file waits for no reader; written at once, it has a crash's last words. */
        deferred = !S_ISREG(stream.st_mode);
        atexit(finish);
    }
    pthread_mutex_unlock(&lock);
}

void log_error(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_line(LOG_ERR, format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_line(LOG_WARNING, format, arguments);
    va_end(arguments);
}

void log_info(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_line(LOG_INFO, format, arguments);
    va_end(arguments);
}
