/*
 * A child is not reaped until its whole session has gone. So its number, which is the
 * session's too, cannot pass to a stranger while we may still send it signals.
 */
#include "host/link/child.h"

#include <dirent.h>
#include <event2/event.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "io/loop.h"
#include "util/alloc.h"

#define GRACE (3 * SECOND)
#define LAST_GRACE SECOND

struct link_child {
    LIST_ENTRY(link_child) link;
    pid_t pid;
    link_child_exited *exited;
    void *context;
    struct timer *grace; /* once it has been hung up on */
    bool has_exited;
    bool killed;
};

static LIST_HEAD(, link_child) children;
static struct event *sigchld;

/* A shell gives each job its own group, so only /proc can list a session. Returns
 * whether it has any member besides its leader. */
static bool signal_session(pid_t leader, int number)
{
    DIR *processes = opendir("/proc");
    bool has_others = false;

    kill(leader, number);
    if (processes == NULL)
        return kill(-leader, number) == 0;
    for (const struct dirent *entry; (entry = readdir(processes)) != NULL;) {
        const pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

        if (pid > 0 && pid != leader && getsid(pid) == leader && kill(pid, number) == 0)
            has_others = true;
    }
    closedir(processes);
    return has_others;
}

static void notice_exit(struct link_child *child)
{
    siginfo_t how = {0};

    if (child->has_exited ||
        waitid(P_PID, (id_t)child->pid, &how, WEXITED | WNOHANG | WNOWAIT) != 0 ||
        how.si_pid == 0)
        return;
    child->has_exited = true;
    if (child->grace == NULL)
        child->exited(child->context, &how);
}

static void forget(struct link_child *child)
{
    waitpid(child->pid, NULL, WNOHANG);
    LIST_REMOVE(child, link);
    timer_free(child->grace);
    free(child);
}

static void look(struct link_child *child)
{
    notice_exit(child);
    if (child->has_exited && child->grace != NULL &&
        (child->killed || !signal_session(child->pid, 0)))
        forget(child);
}

static void look_at_all(void)
{
    for (struct link_child *child = LIST_FIRST(&children), *next; child != NULL;
         child = next) {
        next = LIST_NEXT(child, link);
        look(child);
    }
}

static void on_sigchld(evutil_socket_t number, short what, void *context)
{
    (void)number;
    (void)what;
    (void)context;
    look_at_all();
}

struct link_child *link_child_adopt(pid_t pid, link_child_exited *exited, void *context)
{
    struct link_child *child = xcalloc(1, sizeof *child);

    *child = (struct link_child){.pid = pid, .exited = exited, .context = context};
    LIST_INSERT_HEAD(&children, child, link);
    if (sigchld == NULL) {
        sigchld = xcheck(evsignal_new(loop_base(), SIGCHLD, on_sigchld, NULL));
        evsignal_add(sigchld, NULL);
        /* It may have exited already. */
        event_active(sigchld, EV_SIGNAL, 1);
    }
    return child;
}

static void kill_session(void *context)
{
    struct link_child *child = context;

    signal_session(child->pid, SIGKILL);
    child->killed = true;
    look(child);
}

void link_child_hang_up(struct link_child *child)
{
    child->grace = timer_new(kill_session, child);
    timer_after(child->grace, GRACE);
    signal_session(child->pid, SIGHUP);
    signal_session(child->pid, SIGCONT);
    look(child);
}

void link_children_finish(void)
{
    const usec end = loop_now() + LAST_GRACE;

    for (look_at_all(); !LIST_EMPTY(&children) && loop_now() < end; look_at_all())
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
    for (struct link_child *child = LIST_FIRST(&children), *next; child != NULL;
         child = next) {
        next = LIST_NEXT(child, link);
        signal_session(child->pid, SIGKILL);
        forget(child);
    }
    if (sigchld != NULL)
        event_free(sigchld);
    sigchld = NULL;
}
