/* fepctl top: the status, again and again. */
#include <errno.h>
#include <jansson.h>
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
#include "fepctl/table.h"
#include "fepctl/top_window.h"
#include "util/buffer.h"
#include "util/usec.h"
#include "util/utf8.h"

/* Successive statuses, as text. */

/* A zeroed one has seen nothing yet. */
struct top_frame {
    json_t *status; /* the latest; its lines have gained their rates */
    usec taken_at;
    struct buffer text; /* a line of summary, and then the rest */
};

static const struct column line_columns[] = {
    {"LINE", "name", false},      {"STATE", "state", false},
    {"LIVE", "live", true},       {"CYCLE", "cycle", true},
    {"POLLS/S", "polls", true},   {"IN/S", "bytes_in", true},
    {"OUT/S", "bytes_out", true}, {"QUEUED", "queued", true},
    {"ERRORS", "errors", true},   {"NOTE", "reason", false},
};

static const struct column station_columns[] = {
    {"STATION", "name", false}, {"LINE", "line", false},
    {"STATE", "state", false},  {"QUEUED", "queued", true},
    {"UNREAD", "unread", true}, {"CLIENTS", "clients", true},
    {"HOST", "host", false},    {"NOTE", "waiting", false},
};

static const char *const counters[] = {"polls", "bytes_in", "bytes_out"};

static bool is_up(const json_t *subject)
{
    const char *state = print_member(subject, "state");

    return state != NULL && strcmp(state, "up") == 0;
}

/* A counter that has gone back belongs to a new daemon, and gives no rate. */
static json_t *measure_rates(const json_t *line, const json_t *before, usec elapsed)
{
    json_t *rates = json_object();

    if (elapsed <= 0 ||
        !json_equal(json_object_get(line, "name"), json_object_get(before, "name")))
        return rates;
    for (size_t i = 0; i < COUNT(counters); i++) {
        const long long gain =
            print_count(line, counters[i]) - print_count(before, counters[i]);

        if (gain >= 0)
            json_object_set_new(rates, counters[i],
                                json_real((double)gain * SECOND / (double)elapsed));
    }
    return rates;
}

static json_t *spell_rate(const json_t *rate)
{
    const double value = json_number_value(rate);

    return rate != NULL ? json_sprintf("%.*f", value > 0 && value < 10, value) : NULL;
}

static json_t *spell_cycle(const json_t *cycle)
{
    const double seconds = json_number_value(cycle);

    if (!json_is_number(cycle))
        return json_null();
    return seconds < 1 ? json_sprintf("%.0fms", seconds * 1000)
                       : json_sprintf("%.1fs", seconds);
}

/* Returns how many characters they have queued. */
static long long add_stations(json_t *rows, const json_t *line, const char *key)
{
    const json_t *stations = json_object_get(line, key);
    long long queued = 0;

    for (size_t i = 0; i < json_array_size(stations); i++) {
        json_t *row = json_copy(json_array_get(stations, i));

        json_object_set(row, "line", json_object_get(line, "name"));
        if (print_count(row, "queued") == 0)
            json_object_del(row, "waiting");
        queued += print_count(row, "queued");
        json_array_append_new(rows, row);
    }
    return queued;
}

static json_t *count_live(const json_t *members)
{
    size_t live = 0;

    for (size_t i = 0; i < json_array_size(members); i++)
        live += is_up(json_array_get(members, i));
    return json_sprintf("%zu/%zu", live, json_array_size(members));
}

static json_t *line_row(json_t *line, json_t *station_rows)
{
    const json_t *rates = json_object_get(line, "rates");
    json_t *row = json_copy(line);
    long long queued = add_stations(station_rows, line, "stations");

    queued += add_stations(station_rows, line, "groups");
    json_object_set_new(row, "queued", json_integer(queued));
    json_object_set_new(row, "live", count_live(json_object_get(line, "stations")));
    json_object_set_new(row, "cycle", spell_cycle(json_object_get(line, "poll_cycle")));
    for (size_t i = 0; i < COUNT(counters); i++) {
        json_object_del(row, counters[i]);
        json_object_set_new(row, counters[i],
                            spell_rate(json_object_get(rates, counters[i])));
    }
    return row;
}

static void begin(struct buffer *text)
{
    const time_t now = time(NULL);
    struct tm local;
    char clock[16] = "";

    if (localtime_r(&now, &local) != NULL)
        strftime(clock, sizeof clock, "%T", &local);
    buffer_clear(text);
    buffer_printf(text, "fepd  %s  ", clock);
}

static void add_summary(struct buffer *text, const json_t *status)
{
    json_t *live = count_live(json_object_get(status, "lines"));

    begin(text);
    buffer_printf(text, "lines up: %s  store: ", json_string_value(live));
    if (print_member(status, "store_failure") != NULL) {
        buffer_add_text(text, "FAILING: ");
        print_add_value(text, json_object_get(status, "store_failure"));
    } else {
        buffer_add_text(text, "ok");
    }
    buffer_add_text(text, "\n\n");
    json_decref(live);
}

/* Takes over the status. */
static void top_frame_show(struct top_frame *frame, json_t *status, usec now)
{
    const json_t *lines = json_object_get(status, "lines");
    const json_t *earlier = json_object_get(frame->status, "lines");
    json_t *line_rows = json_array();
    json_t *station_rows = json_array();

    for (size_t i = 0; i < json_array_size(lines); i++) {
        json_t *line = json_array_get(lines, i);

        json_object_set_new(
            line, "rates",
            measure_rates(line, json_array_get(earlier, i), now - frame->taken_at));
        json_array_append_new(line_rows, line_row(line, station_rows));
    }
    add_summary(&frame->text, status);
    table_add(&frame->text, line_columns, COUNT(line_columns), line_rows);
    buffer_add_byte(&frame->text, '\n');
    table_add(&frame->text, station_columns, COUNT(station_columns), station_rows);
    json_decref(line_rows);
    json_decref(station_rows);
    json_decref(frame->status);
    frame->status = status;
    frame->taken_at = now;
}

/* Shows why there is no status, and begins the rates afresh. */
static void top_frame_fail(struct top_frame *frame, const char *cause)
{
    json_decref(frame->status);
    frame->status = NULL;
    begin(&frame->text);
    buffer_add_text(&frame->text, "no answer; still trying\n\n");
    utf8_add_escaped(&frame->text, cause, strlen(cause));
    buffer_add_byte(&frame->text, '\n');
}

static void top_frame_free(struct top_frame *frame)
{
    json_decref(frame->status);
    buffer_free(&frame->text);
}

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
