/* What the families on a bisync line share, for `fepctl probe`. */
#ifndef TERMINAL_BISYNC_POLL_PART_H
#define TERMINAL_BISYNC_POLL_PART_H

#include "discipline/poll_part.h"

enum bsc_probe_kind {
    BSC_PROBE_NOTHING,
    BSC_PROBE_IDLE,
    BSC_PROBE_TEXT,
    BSC_PROBE_STATUS,
};

struct bsc_probe_answer {
    enum bsc_probe_kind kind;
    size_t syns;
    uint8_t status[2];
};

extern const double bsc_probe_speeds[];
/* Only programs go without SYN, and they have no speed. */
extern const double bsc_probe_bare_speed[];

/* A unit that is not given a general poll is polled at its first device. */
void bsc_probe_poll(struct poll_exchange *exchange, bool general);
/* Text or status is answered with EOT, so that its sender keeps it. */
struct bsc_probe_answer bsc_probe_hear(struct poll_exchange *exchange);

bool bsc_probe_unit(size_t rank, struct poll_target *target);
bool bsc_probe_device(const char *unit, size_t rank, char address[ADDRESS_SIZE]);
int bsc_probe_compare(const char *a, const char *b);

#define BSC_POLL_PART                                                                  \
    .patience = 300 * MILLISECOND, .may_hurry = true, .usual = 8,                      \
    .target = bsc_probe_unit, .member = bsc_probe_device, .compare = bsc_probe_compare

#define BSC_STRAPS(usual, other, share)                                                \
    (const struct poll_straps[])                                                       \
    {                                                                                  \
        {bsc_probe_speeds, (share), {{"code", usual}}},                                \
            {bsc_probe_speeds, (share) / 2, {{"code", other}}},                        \
            {bsc_probe_bare_speed,                                                     \
             (share) / 2,                                                              \
             {{"code", usual}, {"framing", "bare"}}},                                  \
            {bsc_probe_bare_speed,                                                     \
             (share) / 2,                                                              \
             {{"code", other}, {"framing", "bare"}}},                                  \
            {0},                                                                       \
    }

#endif
