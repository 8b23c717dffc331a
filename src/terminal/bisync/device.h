/* A device on a bisync line, and what differs between its two kinds. */
#ifndef TERMINAL_BISYNC_DEVICE_H
#define TERMINAL_BISYNC_DEVICE_H

#include "code/bsc.h"
#include "discipline/discipline.h"
#include "terminal/ibm3270/display.h"
#include "terminal/td820/line/blocks.h"

struct bsc_device {
    const struct bsc_kind *kind;
    const struct bsc_code *code;
    struct station *station;
    int unit;
    int number;

    struct buffer outgoing; /* in the line's code; empty if nothing is in flight */
    /* The message last acknowledged, until the device shows that it heard that. */
    struct buffer in_doubt;
    unsigned status;    /* as last reported */
    bool rejected_once; /* the command that is to be sent again */
    bool busy;

    union {
        struct blocks td820;
        struct {
            struct ibm3270 *screen;
            struct buffer incoming; /* awaits its receipt */
            const char *refusal;
        } display;
    };
};

/* These follow the functions of blocks.h. Text is in the line's code. */
struct bsc_kind {
    void (*init)(struct bsc_device *device, const struct framing *framing);
    void (*free)(struct bsc_device *device);
    void (*review)(struct bsc_device *device);
    /* Fills `outgoing`; with at most `most` characters, if the device allows that. */
    enum ibm3270_command (*compose)(struct bsc_device *device, size_t most);
    void (*sent)(struct bsc_device *device, bool acknowledged);
    usec (*refused)(struct bsc_device *device, const char *why);
    void (*receive)(struct bsc_device *device, const uint8_t *text, size_t length);
    enum receipt (*receipt)(struct bsc_device *device);
    /* It has been switched off or on. NULL if the kind never says so. */
    void (*reset)(struct bsc_device *device);
    const char *not_ready; /* the obstacle, when it will not be selected */
};

extern const struct bsc_kind bsc_td820;
extern const struct bsc_kind bsc_3270;

bool bsc_td820_check_form(const struct station_settings *station,
                          const struct form *form, struct error *error);

#endif
