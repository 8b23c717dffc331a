/* fepctl top: the status, again and again. */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "fepctl/command.h"
#include "fepctl/link.h"
#include "fepctl/print.h"
#include "fepctl/top_frame.h"
#include "fepctl/top_window.h"

#define REPLY_TIMEOUT (5 * SECOND)

struct top {
    const char *socket;
    json_t *request;
    usec interval;
    long long frames; /* to show; 0 for no end */
    bool json;
    bool windowed;

    struct top_window window;
    struct top_frame frame;
    int signals; /* -1 without a window, which is all that needs putting right */
    bool quitting;
};

static usec now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * SECOND + time.tv_nsec / 1000;
}

static int catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGWINCH};
    sigset_t set;

    sigemptyset(&set);
    for (size_t i = 0; i < COUNT(numbers); i++)
        sigaddset(&set, numbers[i]);

    const int fd = signalfd(-1, &set, SFD_CLOEXEC);
    if (fd >= 0)
        sigprocmask(SIG_BLOCK, &set, NULL);
    return fd;
}

static void take_signal(struct top *top)
{
    struct signalfd_siginfo info;

    if (read(top->signals, &info, sizeof info) != sizeof info)
        return;
    if (info.ssi_signo == SIGTSTP) {
        top_window_leave(&top->window);
        raise(SIGSTOP);
        top_window_enter(&top->window);
    } else if (info.ssi_signo != SIGWINCH) {
        top->quitting = true;
    }
}

/* Serves the window until `fd`, which may be -1, is readable: false if it never was. */
static bool await(struct top *top, int fd, usec deadline)
{
    struct pollfd events[] = {
        {.fd = fd, .events = POLLIN},
        {.fd = top->signals, .events = POLLIN},
        {.fd = top->windowed ? STDIN_FILENO : -1, .events = POLLIN},
    };

    for (usec left; !top->quitting && (left = deadline - now()) > 0;) {
        if (poll(events, COUNT(events), (int)(left / MILLISECOND) + 1) <= 0)
            continue;
        if (events[0].revents != 0)
            return true;
        if (events[1].revents != 0)
            take_signal(top);
        else if (!top_window_take_keys(&top->window))
            top->quitting = true;
        top_window_draw(&top->window, buffer_text(&top->frame.text));
    }
    return false;
}

static json_t *fetch_status(struct top *top, struct error *error)
{
    const struct timeval timeout = {.tv_sec = REPLY_TIMEOUT / SECOND};
    FILE *link = link_ask(top->socket, top->request, error);
    json_t *reply = NULL;

    if (link == NULL)
        return NULL;
    setsockopt(fileno(link), SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    if (await(top, fileno(link), now() + REPLY_TIMEOUT))
        reply = link_reply(link, error);
    else
        error_set(error, "fepd at %s is not answering", top->socket);
    fclose(link);

    json_t *status = json_incref(json_object_get(reply, "result"));
    if (reply != NULL && status == NULL)
        error_set(error, "the reply is not a status");
    json_decref(reply);
    return status;
}

static bool show(struct top *top, const struct error *failure)
{
    const char *text = buffer_text(&top->frame.text);

    if (top->windowed)
        top_window_draw(&top->window, text);
    else if (!top->json)
        puts(text);
    else if (top->frame.status != NULL)
        print_json(top->frame.status, false);
    else
        print_line(stderr, "fepctl: %s", failure->text);
    return fflush(stdout) == 0;
}

/* A failure at the very start is more likely a wrong name than a restart. */
static bool watch(struct top *top, struct error *error)
{
    for (long long shown = 0;;) {
        json_t *status = fetch_status(top, error);

        if (status != NULL)
            top_frame_show(&top->frame, status, now());
        else if (top->quitting || shown == 0)
            return top->quitting;
        else
            top_frame_fail(&top->frame, error->text);
        if (!show(top, error))
            return error_set(error, "cannot write the output: %s", strerror(errno));
        if (++shown == top->frames)
            return status != NULL;
        await(top, -1, now() + top->interval);
        if (top->quitting)
            return true;
    }
}

static bool read_options(struct top *top, const struct args *args, struct error *error)
{
    json_t *options = json_pack("{si}", "interval", 1000);
    const bool valid =
        args_put_number(args, OPTION_FRAMES, 1, INT_MAX, options, error) &&
        args_put_duration(args, OPTION_INTERVAL, HOUR, options, error);

    top->frames = print_count(options, "frames");
    top->interval = print_count(options, "interval") * MILLISECOND;
    top->json = args->options[OPTION_JSON] != NULL;
    top->windowed = top->frames == 0 && !top->json && top_window_is_possible();
    json_decref(options);
    return valid;
}

static bool watch_in_window(struct top *top, struct error *error)
{
    top->signals = catch_signals();
    if (top->signals < 0)
        return error_set(error, "cannot catch signals: %s", strerror(errno));
    top_window_enter(&top->window);

    const bool done = watch(top, error);
    top_window_leave(&top->window);
    close(top->signals);
    return done;
}

static enum outcome run(const struct args *args, const char *socket,
                        struct error *error)
{
    struct top top = {.socket = socket, .signals = -1};
    enum outcome outcome = OUTCOME_DONE;

    if (!read_options(&top, args, error))
        return OUTCOME_USAGE;
    top.request = json_pack("{ss}", "command", "status");
    if (args->word_count > 0)
        outcome = args_put_word(args, 0, top.request, "line", error);
    if (outcome == OUTCOME_DONE &&
        !(top.windowed ? watch_in_window(&top, error) : watch(&top, error)))
        outcome = OUTCOME_FAILED;
    top_frame_free(&top.frame);
    json_decref(top.request);
    return outcome;
}

const struct command top_command = {
    .name = "top",
    .synopsis = "[LINE] [-n COUNT]",
    .summary = "watch lines and stations, live",
    .most_words = 1,
    .options = {[OPTION_FRAMES] = true, [OPTION_INTERVAL] = true},
    .run = run,
};
