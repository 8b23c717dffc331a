#include "fepctl/telnet.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "io/nvt.h"
#include "text/scene.h"

struct telnet {
    int socket;
    int signals;
    struct nvt *nvt;
    struct scene *scene;
    struct buffer to_socket;
    struct buffer to_screen;
    bool only_watches;
    bool has_heard; /* fepd's offers, whose answers must go before any key */
    bool tells_size;
    bool input_ended;
    bool is_over;
    int failure; /* errno, from writing the output */
};

static void on_text(void *context, const char *text, size_t length)
{
    struct telnet *telnet = context;

    buffer_add(&telnet->to_screen, text, length);
}

static void on_transmit(void *context, const char *bytes, size_t length)
{
    struct telnet *telnet = context;

    buffer_add(&telnet->to_socket, bytes, length);
}

static void on_command(void *context, uint8_t command)
{
    (void)context;
    (void)command;
}

static void tell_size(struct telnet *telnet)
{
    struct winsize size = {0};

    ioctl(STDIN_FILENO, TIOCGWINSZ, &size);
    const uint8_t bytes[] = {(uint8_t)(size.ws_col >> 8), (uint8_t)size.ws_col,
                             (uint8_t)(size.ws_row >> 8), (uint8_t)size.ws_row};
    if (telnet->tells_size)
        nvt_send_subnegotiation(telnet->nvt, TELNET_TELOPT_NAWS, bytes, sizeof bytes);
}

static void on_option(void *context, uint8_t option, bool on)
{
    struct telnet *telnet = context;

    if (option == TELNET_TELOPT_NAWS) {
        telnet->tells_size = on;
        tell_size(telnet);
    }
}

static void on_subnegotiation(void *context, uint8_t option, const uint8_t *bytes,
                              size_t length)
{
    struct telnet *telnet = context;
    const char *term = getenv("TERM");
    struct buffer answer = {0};

    if (option != TELNET_TELOPT_TTYPE || length == 0 || bytes[0] != TELNET_TTYPE_SEND)
        return;
    buffer_add_byte(&answer, TELNET_TTYPE_IS);
    buffer_add_text(&answer, term != NULL ? term : "dumb");
    nvt_send_subnegotiation(telnet->nvt, option, buffer_bytes(&answer), answer.length);
    buffer_free(&answer);
}

static bool must_wait(void)
{
    return errno == EAGAIN || errno == EINTR;
}

static void read_keys(struct telnet *telnet)
{
    char keys[PIPE_BUF];
    const ssize_t length = read(STDIN_FILENO, keys, sizeof keys);

    if (length > 0) {
        nvt_send_bytes(telnet->nvt, keys, (size_t)length);
    } else if (length == 0 || !must_wait()) {
        telnet->input_ended = true;
        if (!telnet->only_watches)
            shutdown(telnet->socket, SHUT_WR);
    }
}

static void read_socket(struct telnet *telnet)
{
    uint8_t bytes[PIPE_BUF];
    const ssize_t length = recv(telnet->socket, bytes, sizeof bytes, 0);

    telnet->has_heard = true;
    if (length > 0)
        nvt_receive(telnet->nvt, bytes, (size_t)length);
    else
        telnet->is_over = length == 0 || !must_wait();
}

/* If fepd has stopped listening, what it last said tells more than errno. */
static void write_socket(struct telnet *telnet)
{
    struct buffer *bytes = &telnet->to_socket;
    const ssize_t sent =
        send(telnet->socket, buffer_bytes(bytes), bytes->length, MSG_NOSIGNAL);

    if (sent >= 0)
        buffer_consume(bytes, (size_t)sent);
    else if (!must_wait())
        buffer_clear(bytes);
}

static void write_screen(struct telnet *telnet)
{
    struct buffer *text = &telnet->to_screen;
    const ssize_t written = write(STDOUT_FILENO, buffer_bytes(text), text->length);

    if (written > 0) {
        scene_follow(telnet->scene, buffer_bytes(text), (size_t)written);
        buffer_consume(text, (size_t)written);
    } else if (text->length == 0) { /* so poll has found that the reader has gone */
        telnet->is_over = true;
    } else if (!must_wait()) {
        telnet->failure = errno;
    }
}

static void take_signal(struct telnet *telnet)
{
    struct signalfd_siginfo info;

    if (read(telnet->signals, &info, sizeof info) > 0 && info.ssi_signo == SIGWINCH)
        tell_size(telnet);
    else
        telnet->is_over = true;
}

/* Each direction reads only when it has written all that it had. */
static void take_turn(struct telnet *telnet)
{
    static void (*const actions[])(struct telnet * telnet) = {
        write_screen, write_socket, read_socket, read_keys, take_signal};
    const bool shows = telnet->to_screen.length > 0;
    const bool sends = telnet->to_socket.length > 0;
    const bool listens = telnet->has_heard && !telnet->input_ended && !sends;
    struct pollfd waits[COUNT(actions)] = {
        {.fd = STDOUT_FILENO, .events = shows ? POLLOUT : 0},
        {.fd = sends ? telnet->socket : -1, .events = POLLOUT},
        {.fd = shows ? -1 : telnet->socket, .events = POLLIN},
        {.fd = listens ? STDIN_FILENO : -1, .events = POLLIN},
        {.fd = telnet->signals, .events = POLLIN},
    };

    poll(waits, COUNT(waits), -1);
    for (size_t i = 0; i < COUNT(waits) && !telnet->is_over; i++)
        if (waits[i].revents != 0)
            actions[i](telnet);
}

/* They stay blocked, so that a second one cannot cut the tidying short. */
static int catch_signals(void)
{
    static const int numbers[] = {SIGWINCH, SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};
    sigset_t set;

    sigemptyset(&set);
    for (size_t i = 0; i < COUNT(numbers); i++)
        sigaddset(&set, numbers[i]);
    sigprocmask(SIG_BLOCK, &set, NULL);
    return signalfd(-1, &set, SFD_CLOEXEC);
}

/* A program that fepd's client was calling may still have the screen. */
static void tidy_screen(struct telnet *telnet)
{
    buffer_clear(&telnet->to_screen);
    if (isatty(STDOUT_FILENO))
        scene_leave(telnet->scene, &telnet->to_screen);
    if (telnet->to_screen.length > 0)
        write_screen(telnet);
}

bool telnet_converse(int fd, bool only_watches, struct error *error)
{
    static const struct nvt_handler handler = {.text = on_text,
                                               .command = on_command,
                                               .option = on_option,
                                               .transmit = on_transmit,
                                               .subnegotiation = on_subnegotiation};
    struct telnet telnet = {
        .socket = fd, .signals = catch_signals(), .only_watches = only_watches};
    struct termios original;

    if (telnet.signals < 0)
        return error_set(error, "cannot catch signals: %s", strerror(errno));

    /* A watcher whose output goes elsewhere leaves the tty to others in the pipeline.
     */
    const bool is_log = only_watches && !isatty(STDOUT_FILENO);
    const bool has_tty = !is_log && tcgetattr(STDIN_FILENO, &original) == 0;
    const telnet_telopt_t options[] = {
        {TELNET_TELOPT_ECHO, TELNET_WONT, has_tty ? TELNET_DO : TELNET_DONT},
        {TELNET_TELOPT_SGA, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_TTYPE, TELNET_WILL, TELNET_DONT},
        {TELNET_TELOPT_NAWS, TELNET_WILL, TELNET_DONT},
        {-1, 0, 0},
    };

    telnet.input_ended = is_log && isatty(STDIN_FILENO);
    telnet.scene = scene_new();
    telnet.nvt = nvt_new(options, &handler, &telnet);
    nvt_set_raw(telnet.nvt, !is_log);
    if (has_tty) {
        struct termios raw = original;

        cfmakeraw(&raw);
        raw.c_cflag = original.c_cflag; /* a serial console keeps its framing */
        tcsetattr(STDIN_FILENO, TCSADRAIN, &raw);
    }
    while (!telnet.is_over && telnet.failure == 0)
        take_turn(&telnet);
    tidy_screen(&telnet);
    if (has_tty)
        tcsetattr(STDIN_FILENO, TCSADRAIN, &original);
    nvt_free(telnet.nvt);
    scene_free(telnet.scene);
    buffer_free(&telnet.to_socket);
    buffer_free(&telnet.to_screen);
    close(telnet.signals);
    return telnet.failure == 0 || telnet.failure == EPIPE ||
           error_set(error, "cannot write the output: %s", strerror(telnet.failure));
}
