/* exec: a program in a session of its own, on a pty. */
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/link/account.h"
#include "host/link/child.h"
#include "host/link/tty.h"
#include "io/descriptors.h"
#include "io/stream.h"
#include "util/alloc.h"

#define SEARCH_PATH "/usr/local/bin:/usr/bin:/bin:/usr/games"

struct program {
    struct link_tty tty;
    struct ptmx ptmx;
    int slave; /* held, since a program may close and reopen its terminal */
    struct link_child *child;
    struct stream *report; /* until it has started */
    char *reason;          /* once it has exited */
};

enum step {
    STEP_TERMINAL,
    STEP_USER,
    STEP_DIRECTORY,
    STEP_PROGRAM,
};

/* What a child that could not become the program sends back. */
struct failure {
    enum step step;
    int cause;
};

static void set_variable(struct words *environment, char *variable)
{
    const size_t name = strcspn(variable, "=") + 1;

    for (size_t i = 0; i < environment->count; i++) {
        if (strncmp(environment->all[i], variable, name) == 0) {
            free(environment->all[i]);
            environment->all[i] = variable;
            return;
        }
    }
    words_add(environment, variable);
}

static struct words make_environment(const struct link_request *request,
                                     const struct link_account *account)
{
    const char *const basics[][2] = {
        {"PATH", SEARCH_PATH},           {"LANG", "C.UTF-8"},
        {"TERM", request->profile.term}, {"HOME", account->home},
        {"USER", account->name},         {"LOGNAME", account->name},
        {"FEPD_CALLER", request->who},
    };
    const struct words *extras = &request->host->environment;
    struct words environment = {0};

    for (size_t i = 0; i < COUNT(basics); i++)
        words_add(&environment, xasprintf("%s=%s", basics[i][0], basics[i][1]));
    for (size_t i = 0; i < extras->count; i++)
        set_variable(&environment, xstrdup(extras->all[i]));
    return environment;
}

/* The child. Another thread may have held a lock at the fork, so it takes none. */

static bool take_terminal(int slave)
{
    if (setsid() < 0 || ioctl(slave, TIOCSCTTY, 0) != 0)
        return false;
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (dup2(slave, fd) < 0)
            return false;
    return true;
}

static bool become(const struct link_account *account)
{
    return account->uid == geteuid() ||
           (setgroups((size_t)account->group_count, account->groups) == 0 &&
            setgid(account->gid) == 0 && setuid(account->uid) == 0);
}

static bool enter_directory(const struct host_config *host,
                            const struct link_account *account)
{
    if (host->directory != NULL)
        return chdir(host->directory) == 0;
    return host->user == NULL || chdir(account->home) == 0 || chdir("/") == 0;
}

static void reset_signals(void)
{
    sigset_t none;

    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

/* Returns only the step that failed. */
static enum step run(const struct program *program, const struct link_account *account,
                     char **environment)
{
    const struct host_config *host = program->tty.request->host;

    if (!take_terminal(program->slave))
        return STEP_TERMINAL;
    if (!become(account))
        return STEP_USER;
    if (!enter_directory(host, account))
        return STEP_DIRECTORY;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    descriptors_prepare_exec();
    reset_signals();
    environ = environment;
    execvp(host->command.all[0], host->command.all);
    return STEP_PROGRAM;
}

/* Signals are blocked across the fork, lest the child run one of our handlers. */
static pid_t spawn(const struct program *program, const struct link_account *account,
                   int report)
{
    struct words environment = make_environment(program->tty.request, account);
    sigset_t all, before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t pid = fork();
    if (pid == 0) {
        struct failure failure = {.step = run(program, account, environment.all)};

        failure.cause = errno;
        _exit(write(report, &failure, sizeof failure) < 0 ? 126 : 127);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    words_free(&environment);
    return pid;
}

/* The parent. */

static void on_failure(void *context, const uint8_t *bytes, size_t length)
{
    struct program *program = context;
    const struct link_request *request = program->tty.request;
    const char *const subjects[] = {
        [STEP_TERMINAL] = program->ptmx.slave,
        [STEP_USER] = request->host->user,
        [STEP_DIRECTORY] = request->host->directory,
        [STEP_PROGRAM] = request->host->command.all[0],
    };
    struct failure failure = {0};

    memcpy(&failure, bytes, LESSER(length, sizeof failure));
    stream_pause(program->report, true);
    link_ended(request->link, "cannot start: %s: %s",
               subjects[failure.step] != NULL ? subjects[failure.step] : "/",
               strerror(failure.cause));
}

static void proceed(struct program *program)
{
    if (program->report != NULL)
        return;
    if (program->reason != NULL)
        link_tty_finish(&program->tty, program->reason);
    else
        link_tty_listen(&program->tty);
}

/* The exec has closed the pipe. */
static void on_started(void *context, int error)
{
    struct program *program = context;

    (void)error;
    stream_close(program->report);
    program->report = NULL;
    proceed(program);
}

static void on_exited(void *context, const siginfo_t *how)
{
    struct program *program = context;

    if (how->si_code != CLD_EXITED && how->si_status != SIGINT)
        program->reason = xasprintf("has ended: %s", strsignal(how->si_status));
    else if (how->si_code == CLD_EXITED && how->si_status != 0)
        program->reason = xasprintf("has ended with status %d", how->si_status);
    else
        program->reason = xstrdup("has ended");
    proceed(program);
}

static bool start(struct program *program, const struct link_account *account)
{
    static const struct stream_handler handler = {on_failure, NULL, on_started};
    int report[2];

    program->slave = open(program->ptmx.slave, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (program->slave < 0 || pipe2(report, O_CLOEXEC) != 0)
        return false;

    const pid_t pid = spawn(program, account, report[1]);
    close(report[1]);
    if (pid < 0) {
        close(report[0]);
        return false;
    }
    program->child = link_child_adopt(pid, on_exited, program);
    program->report = stream_open(report[0], &handler, program);
    return true;
}

static void close_program(void *self)
{
    struct program *program = self;

    stream_close(program->report);
    link_tty_stop(&program->tty);
    if (program->child != NULL)
        link_child_hang_up(program->child);
    if (program->slave >= 0)
        close(program->slave);
    ptmx_close(&program->ptmx);
    free(program->reason);
    free(program);
}

static void *open_program(const struct link_request *request)
{
    struct error error;
    const struct link_account *account = link_account_find(request->host->user, &error);
    struct ptmx ptmx = {.master = -1};

    if (account == NULL || !ptmx_renew(&ptmx, link_tty_set_up, request->host, &error)) {
        link_ended(request->link, "cannot start: %s", error.text);
        return NULL;
    }
    struct program *program = xcalloc(1, sizeof *program);
    program->ptmx = ptmx;
    link_tty_start(&program->tty, request, &program->ptmx);
    link_tty_suit(&program->tty);
    if (!start(program, account))
        link_ended(request->link, "cannot start: %s", strerror(errno));
    return program;
}

const struct link_kind link_exec_kind = {
    .open = open_program,
    .close = close_program,
    LINK_TTY_METHODS,
};
