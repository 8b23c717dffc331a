/*
 * A discipline on a test bench, with the clock moved by hand. A test is a dialogue:
 * the host says, the terminal says. There is one bench, as each test has a process.
 */
#ifndef SUPPORT_BENCH_H
#define SUPPORT_BENCH_H

#include "discipline/circuit.h"
#include "discipline/discipline.h"
#include "support/sim_host.h"

/* A station, and all that its session would have been told. */
struct bench_station {
    struct station station;
    struct station_settings settings;
    struct buffer input;
    struct buffer delivered;
    struct buffer reports;
    struct buffer unstored; /* a block that awaits bench_commit */
    enum origin origin;     /* of the latest input */
    int attentions;
};

struct bench {
    usec now;
    struct line_settings settings;
    struct circuit circuit;
    struct bench_station **stations;
    void *running;
    struct buffer said; /* by the host, and not yet checked; a break is 00 */
    bool slow_store;    /* blocks wait for bench_commit */
    bool slow_record;   /* a delivery stays `unrecorded`, if its discipline asks */
    uint32_t spelling;  /* what bench_spell remembers from byte to byte */

    /* Simulated terminals that take part in the dialogue, or NULL. */
    struct sim_line *sim_line;
    bool has_dtr;     /* their cable has that wire, unless a test says not */
    unsigned signals; /* as the host was last told */
    /* What the line does to a byte on its way to or from them, or NULL for nothing. */
    void (*noise)(uint8_t byte, bool inbound, struct buffer *arrives);
};

extern struct bench bench;

/* `keys` is "key=value key=value". Add stations, and then start. */
void bench_line(const char *terminal, const char *procedure, const char *keys);
struct bench_station *bench_add(enum role role, const char *keys);
/* Puts a simulated terminal of the line's own kind on it. `options` may be NULL. */
struct sim *bench_add_terminal(const char *address,
                               const struct setting_value *options);
/* Brings the line up. If it is up, takes it down first. */
void bench_start(void);

void bench_queue(struct bench_station *station, const char *text);
void bench_commit(struct bench_station *station, bool stored);
void bench_wait(usec duration);

/* Waits, for at most a minute, until the host has said this much. */
#define host_says(hex) ck_assert_str_eq(bench_hear(from_hex(hex)->length), hex)
/* The host says nothing more in this time. */
#define host_is_quiet(duration)                                                        \
    do {                                                                               \
        bench_wait(duration);                                                          \
        ck_assert_str_eq(hex_of(&bench.said), "");                                     \
    } while (0)

const char *bench_hear(size_t length);
void terminal_says(const char *hex);
void bench_receive(const uint8_t *bytes, size_t length);

/* How the line's trace would show these bytes. It lasts until the next call. */
const char *bench_spell(const char *hex, bool inbound);

#endif
