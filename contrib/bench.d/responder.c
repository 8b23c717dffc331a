/*
 * responder FOLDER LINES INTERVAL HALF-DEAD
 *
 * TD820s on the ptys FOLDER/0 and up, doing as little as they can. A pty has no speed,
 * so each answer is held back until the call and the answer would both have crossed a
 * 9600 bit/s wire. Each line has a message for the host every INTERVAL seconds, or
 * never if that is 0. For each line on standard input it prints its counts so far.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "code/ascii.h"
#include "util/alloc.h"
#include "util/macros.h"
#include "util/usec.h"

#define CHARACTER_TIME (10 * SECOND / 9600 + 1)

enum {
    STATIONS = 20, /* 1A and up; each line has a different half dead */
    POL = 0x70,
    SEL = 0x71,
    POLL_CHARACTERS = 6, /* EOT AD1 AD2 POL ENQ, and EOT */
};

struct drop {
    int fd;
    uint8_t heard[3]; /* the latest: before an ENQ, the address and the function */
    enum {
        BETWEEN_MESSAGES,
        IN_TEXT,
        AT_CHECK
    } place;
    usec clear_at;
    usec message_at;
    uint8_t answer[64];
    size_t answer_length;
};

static struct drop *drops;
static usec *answer_at; /* for each drop; apart, since it is searched all the time */
static size_t drop_count;
static usec interval;
static bool half_dead;

static struct {
    long polls;      /* that were answered */
    long characters; /* both ways, but for calls to the dead */
    long sent;       /* messages that the host has acknowledged */
    long received;
} counts;

static usec read_clock(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * SECOND + time.tv_nsec / 1000;
}

static void say(struct drop *drop, uint8_t character)
{
    if (drop->answer_length == sizeof drop->answer)
        errx(EXIT_FAILURE, "the host does not wait for answers");
    drop->answer[drop->answer_length++] =
        (uint8_t)(character | __builtin_parity(character) << 7);
    drop->clear_at += CHARACTER_TIME;
    answer_at[drop - drops] = drop->clear_at;
    counts.characters++;
}

static void say_message(struct drop *drop)
{
    char text[sizeof drop->answer];
    uint8_t check = 0;

    snprintf(text, sizeof text, "%c%c%cORDER %08ld: TWELVE DRUMS TO DOCK B.%c",
             drop->heard[0], drop->heard[1], ASCII_STX, counts.polls, ASCII_ETX);
    say(drop, ASCII_SOH);
    for (const char *next = text; *next != '\0'; next++) {
        say(drop, (uint8_t)*next);
        check ^= (uint8_t)*next;
    }
    say(drop, check);
}

static void answer_call(struct drop *drop)
{
    if (half_dead &&
        (drop->heard[1] - 'A' + (drop - drops)) % STATIONS >= STATIONS / 2) {
        counts.characters -= POLL_CHARACTERS - 1;
    } else if (drop->heard[2] == SEL) {
        say(drop, ASCII_ACK);
    } else if (drop->heard[2] == POL) {
        counts.polls++;
        if (interval > 0 && drop->clear_at >= drop->message_at) {
            drop->message_at += interval;
            say_message(drop);
        } else {
            say(drop, ASCII_EOT);
        }
    }
}

static void hear(struct drop *drop, uint8_t character)
{
    drop->clear_at += CHARACTER_TIME;
    counts.characters++;
    if (drop->place == AT_CHECK) {
        drop->place = BETWEEN_MESSAGES;
        counts.received++;
        say(drop, ASCII_ACK);
    } else if (drop->place == IN_TEXT) {
        drop->place = character == ASCII_ETX ? AT_CHECK : IN_TEXT;
    } else if (character == ASCII_SOH) {
        drop->place = IN_TEXT;
    } else if (character == ASCII_ENQ) {
        answer_call(drop);
    } else if (character == ASCII_ACK) {
        counts.sent++;
        say(drop, ASCII_EOT);
    }
    drop->heard[0] = drop->heard[1];
    drop->heard[1] = drop->heard[2];
    drop->heard[2] = character;
}

static void read_drop(struct drop *drop)
{
    uint8_t bytes[256];
    const ssize_t length = read(drop->fd, bytes, sizeof bytes);

    if (length <= 0)
        errx(EXIT_FAILURE, "a line has closed");
    drop->clear_at = usec_later(drop->clear_at, read_clock());
    for (ssize_t i = 0; i < length; i++)
        hear(drop, bytes[i] & 0x7F);
}

/* Returns when the next is due. */
static usec send_answers(usec now)
{
    usec next = now + SECOND;

    for (size_t i = 0; i < drop_count; i++) {
        if (answer_at[i] <= now) {
            if (write(drops[i].fd, drops[i].answer, drops[i].answer_length) < 0)
                err(EXIT_FAILURE, "write");
            drops[i].answer_length = 0;
            answer_at[i] = NEVER;
        }
        next = usec_earlier(next, answer_at[i]);
    }
    return next;
}

static void print_counts(void)
{
    char request[16];

    if (read(STDIN_FILENO, request, sizeof request) <= 0)
        exit(EXIT_SUCCESS);
    printf("%f %ld %ld %ld %ld\n", (double)read_clock() / SECOND, counts.polls,
           counts.characters, counts.sent, counts.received);
    fflush(stdout);
}

static void watch(int epoll, int fd, struct drop *drop)
{
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = drop};

    if (epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event) < 0)
        err(EXIT_FAILURE, "epoll_ctl");
}

static void open_drop(int epoll, const char *folder, size_t place)
{
    struct drop *drop = &drops[place];
    char *path = xasprintf("%s/%zu", folder, place);
    struct termios modes;

    drop->fd = open(path, O_RDWR | O_NOCTTY);
    if (drop->fd < 0 || tcgetattr(drop->fd, &modes) < 0)
        err(EXIT_FAILURE, "%s", path);
    cfmakeraw(&modes);
    tcsetattr(drop->fd, TCSANOW, &modes);
    drop->message_at = read_clock() + interval * (usec)place / (usec)drop_count;
    answer_at[place] = NEVER;
    watch(epoll, drop->fd, drop);
    free(path);
}

static _Noreturn void serve(int epoll)
{
    for (;;) {
        struct epoll_event events[64];
        const usec wait = usec_later(send_answers(read_clock()) - read_clock(), 0);
        const struct timespec timeout = {wait / SECOND, wait % SECOND * 1000};
        const int count = epoll_pwait2(epoll, events, COUNT(events), &timeout, NULL);

        for (int i = 0; i < count; i++) {
            if (events[i].data.ptr != NULL)
                read_drop(events[i].data.ptr);
            else
                print_counts();
        }
    }
}

int main(int argc, char **argv)
{
    const int epoll = epoll_create1(0);

    if (argc != 5)
        errx(2, "usage: responder FOLDER LINES INTERVAL HALF-DEAD");
    drop_count = strtoul(argv[2], NULL, 10);
    interval = strtol(argv[3], NULL, 10) * SECOND;
    half_dead = strtol(argv[4], NULL, 10) != 0;
    drops = xcalloc(drop_count, sizeof *drops);
    answer_at = xcalloc(drop_count, sizeof *answer_at);
    prctl(PR_SET_TIMERSLACK, 1UL); /* its own lateness would count against the host */
    for (size_t i = 0; i < drop_count; i++)
        open_drop(epoll, argv[1], i);
    watch(epoll, STDIN_FILENO, NULL);
    serve(epoll);
}
