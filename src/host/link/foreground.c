/*
 * proc(5): a blocked thread's `syscall` file has the call's number and arguments. The
 * sets of a select or poll are in `mem`, and those of an epoll in `fdinfo`. All are
 * closed to us if the program is another user's.
 */
#include "host/link/foreground.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

enum {
    /* Of one wait's descriptors. A terminal is among the first. */
    MOST_DESCRIPTORS = 64,
    PATH_SIZE = 64,
};

/* What the threads of a job are found doing. */
struct survey {
    dev_t tty;
    bool found;
    bool hidden;
    bool runs;
    bool reads;        /* the tty */
    bool polls;        /* the same */
    bool polls_socket; /* from which an answer may come */
};

static int open_part(pid_t thread, const char *part)
{
    char path[PATH_SIZE];

    snprintf(path, sizeof path, "/proc/%d/%s", (int)thread, part);
    return open(path, O_RDONLY | O_CLOEXEC);
}

/* Returns how many bytes it got. */
static size_t read_part(struct survey *survey, pid_t thread, const char *part,
                        uint64_t offset, void *bytes, size_t size)
{
    const int fd = open_part(thread, part);
    const ssize_t length = fd >= 0 ? pread(fd, bytes, size, (off_t)offset) : -1;

    /* One that has just ended may leave its parent about to run. */
    if (length < 0 && (errno == ESRCH || (errno == ENOENT && getpgid(thread) < 0)))
        survey->runs = true;
    else if (length < 0)
        survey->hidden = true;
    if (fd >= 0)
        close(fd);
    return (size_t)GREATER(length, 0);
}

static struct stat file_of(pid_t thread, int fd)
{
    char path[PATH_SIZE];
    struct stat file;

    snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)thread, fd);
    return stat(path, &file) == 0 ? file : (struct stat){0};
}

static bool is_tty(const struct survey *survey, struct stat file)
{
    const dev_t dev_tty = makedev(5, 0);

    return S_ISCHR(file.st_mode) &&
           (file.st_rdev == survey->tty || file.st_rdev == dev_tty);
}

static void note_polled(struct survey *survey, pid_t thread, int fd)
{
    const struct stat file = file_of(thread, fd);

    survey->polls |= is_tty(survey, file);
    survey->polls_socket |= S_ISSOCK(file.st_mode);
}

static void survey_select(struct survey *survey, pid_t thread, int count,
                          uint64_t address)
{
    unsigned long set[MOST_DESCRIPTORS / LONG_BIT] = {0};

    count = LESSER(count, MOST_DESCRIPTORS);
    if (count <= 0 || address == 0)
        return;
    read_part(survey, thread, "mem", address, set, sizeof set);
    for (int fd = 0; fd < count; fd++)
        if ((set[fd / LONG_BIT] >> fd % LONG_BIT & 1) != 0)
            note_polled(survey, thread, fd);
}

static void survey_poll(struct survey *survey, pid_t thread, uint64_t address,
                        uint64_t count)
{
    struct pollfd set[MOST_DESCRIPTORS] = {0};
    const size_t length = read_part(survey, thread, "mem", address, set,
                                    (size_t)LESSER(count, COUNT(set)) * sizeof *set);

    for (size_t i = 0; i < length / sizeof *set; i++)
        if ((set[i].events & (POLLIN | POLLRDNORM)) != 0)
            note_polled(survey, thread, set[i].fd);
}

/* Each member has a line that begins "tfd: 0 events: 19". */
static void survey_epoll(struct survey *survey, pid_t thread, int epoll)
{
    char part[PATH_SIZE / 2];
    char text[4096];

    snprintf(part, sizeof part, "fdinfo/%d", epoll);
    text[read_part(survey, thread, part, 0, text, sizeof text - 1)] = '\0';
    for (char *at = text; (at = strstr(at, "tfd:")) != NULL;) {
        const int fd = (int)strtol(at + strlen("tfd:"), &at, 10);
        const char *events = strchr(at, ':');

        if (events != NULL && (strtoul(events + 1, NULL, 16) & EPOLLIN) != 0)
            note_polled(survey, thread, fd);
    }
}

static void survey_call(struct survey *survey, pid_t thread, long number,
                        uint64_t first, uint64_t second)
{
    switch (number) {
    case SYS_read:
    case SYS_readv:
    case SYS_splice:
        survey->reads |= is_tty(survey, file_of(thread, (int)first));
        break;
#if defined SYS__newselect
    case SYS__newselect:
#elif defined SYS_select
    case SYS_select:
#endif
#ifdef SYS_pselect6_time64
    case SYS_pselect6_time64:
#endif
    case SYS_pselect6:
        survey_select(survey, thread, (int)first, second);
        break;
#ifdef SYS_poll
    case SYS_poll:
#endif
#ifdef SYS_ppoll_time64
    case SYS_ppoll_time64:
#endif
    case SYS_ppoll:
        survey_poll(survey, thread, first, second);
        break;
#ifdef SYS_epoll_wait
    case SYS_epoll_wait:
#endif
#ifdef SYS_epoll_pwait2
    case SYS_epoll_pwait2:
#endif
    case SYS_epoll_pwait:
        survey_epoll(survey, thread, (int)first);
        break;
    case SYS_restart_syscall: /* a poll or a sleep, but it does not say which */
        survey->hidden = true;
        break;
    default:
        break;
    }
}

static void survey_thread(struct survey *survey, pid_t thread)
{
    char text[256];
    char *rest;

    text[read_part(survey, thread, "syscall", 0, text, sizeof text - 1)] = '\0';
    const long number = strtol(text, &rest, 10);

    survey->found = true;
    if (rest == text) { /* it says "running" */
        survey->runs |= text[0] != '\0';
        return;
    }
    const uint64_t first = strtoull(rest, &rest, 16);

    survey_call(survey, thread, number, first, strtoull(rest, NULL, 16));
}

/* The next entry that is a number, or 0. */
static pid_t next_id(DIR *folder)
{
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        const pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);

        if (id > 0)
            return id;
    }
    return 0;
}

static void survey_process(struct survey *survey, pid_t process)
{
    char path[PATH_SIZE];

    snprintf(path, sizeof path, "/proc/%d/task", (int)process);
    DIR *threads = opendir(path);

    if (threads == NULL)
        return;
    for (pid_t thread; (thread = next_id(threads)) != 0;)
        survey_thread(survey, thread);
    closedir(threads);
}

static void survey_job(struct survey *survey, pid_t job)
{
    DIR *processes = opendir("/proc");

    /* Another user's process may be left out of the list altogether. */
    survey->hidden = kill(job, 0) != 0 && errno == EPERM;
    if (processes == NULL)
        return;
    for (pid_t process; (process = next_id(processes)) != 0;)
        if (getpgid(process) == job)
            survey_process(survey, process);
    closedir(processes);
}

/* A poll also finishes the kernel's own passing of bytes, and wakes their reader. */
static bool is_readable(int fd)
{
    struct pollfd wait = {.fd = fd, .events = POLLIN};

    return poll(&wait, 1, 0) > 0 && (wait.revents & POLLIN) != 0;
}

static enum link_activity judge(const struct survey *survey, tcflag_t modes)
{
    /* Such as ssh, which always listens, whatever the far end is doing. */
    const bool relays = (modes & (ICANON | ISIG)) == 0;

    if (survey->reads || (survey->polls && !relays))
        return survey->runs || survey->polls_socket ? LINK_LISTENS : LINK_READS;
    /* One that takes single keys, such as SIMH, may look for them as it runs. */
    if (!survey->found || survey->hidden || (modes & ICANON) == 0)
        return LINK_UNKNOWN;
    return LINK_WORKS;
}

enum link_activity foreground_activity(int master)
{
    const pid_t job = tcgetpgrp(master);
    const int slave = job > 0 ? ioctl(master, TIOCGPTPEER,
                                      O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)
                              : -1;
    struct stat file = {0};
    struct termios modes = {0};

    if (slave < 0)
        return LINK_UNKNOWN;
    fstat(slave, &file);
    const bool has_input = is_readable(slave);
    struct survey survey = {.tty = file.st_rdev};

    close(slave);
    survey_job(&survey, job);
    tcgetattr(master, &modes);
    /* A job that has ended is about to hand the tty back. */
    if (is_readable(master) || tcgetpgrp(master) != job ||
        (kill(-job, 0) != 0 && errno == ESRCH))
        return LINK_WORKS;
    survey.runs |= has_input;
    return judge(&survey, modes.c_lflag);
}
