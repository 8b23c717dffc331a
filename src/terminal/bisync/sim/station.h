/*
 * A tributary station on a bisync multipoint line (2553 2870, 3.7.6.2, tables 20 and
 * 21). It keeps the procedure, and asks its owner only what the devices have to say.
 *
 * The owner embeds a struct bisync, puts bisync_options among its own, calls
 * bisync_configure, and passes on its `receive`, `advance` and `release`. Text is in
 * the line's code, without parity.
 */
#ifndef TERMINAL_BISYNC_SIM_STATION_H
#define TERMINAL_BISYNC_SIM_STATION_H

#include "terminal/bisync/sim/frame.h"

enum {
    BISYNC_GENERAL = BSC_ADDRESSES /* in place of a device's number */
};

enum bisync_answer {
    BISYNC_SILENCE, /* nothing more until the next EOT */
    BISYNC_DEFER,   /* another station with this unit's address is answering */
    BISYNC_ACK,
    BISYNC_WACK,
    BISYNC_RVI,
    BISYNC_NAK,
    BISYNC_EOT,
    BISYNC_MESSAGE, /* the owner has filled in the message, which it was given empty */
};

struct bisync_owner {
    int leading_syns;
    size_t block_size; /* of the text in each block that it sends; 0 for no limit */
    bool has_transparency;

    /*
     * MESSAGE, EOT, SILENCE or DEFER. It is asked again after each message has been
     * delivered, and after each acknowledgement that it overhears while it defers.
     */
    enum bisync_answer (*poll)(struct sim *sim, int device,
                               struct bisync_message *message);
    /* The host has acknowledged all of it. Until then, offer it at every poll. */
    void (*delivered)(struct sim *sim, const struct bisync_message *message);
    /*
     * ACK, WACK, RVI, SILENCE, or DEFER to take the text without answering. It is asked
     * again at each ENQ that follows a WACK.
     */
    enum bisync_answer (*select)(struct sim *sim, int device);
    /*
     * A good block, which is the `last` if ETX ended it. ACK, WACK, RVI, NAK, EOT, or
     * MESSAGE to answer a read command.
     */
    enum bisync_answer (*write)(struct sim *sim, int device, const struct buffer *text,
                                bool last, struct bisync_message *message);
    /* A damaged block has been refused. May be NULL. */
    void (*damaged)(struct sim *sim);
};

enum bisync_state {
    BISYNC_PASSIVE, /* until the next EOT */
    BISYNC_CONTROL,
    BISYNC_SELECTED,
    BISYNC_QUEUED,
    BISYNC_SENDING, /* it has sent a block, and awaits the answer */
};

enum bisync_general_poll {
    BISYNC_GENERAL_WORKS,
    BISYNC_GENERAL_EMPTY,
    BISYNC_GENERAL_IGNORED,
};

/* Where units differ. Zeroed, it keeps to the manual and the likelier readings. */
struct bisync_quirks {
    bool refuses_ff;
    bool acks_poll; /* a specific one, in place of EOT */
    enum bisync_general_poll general_poll;
    bool read_wants_ack0;
};

struct bisync {
    struct bisync_quirks quirks;
    int code_place;
    int framing_place;
    const struct bisync_owner *owner;
    int unit;
    struct bisync_frame frame; /* its `code` is the line's */

    enum bisync_state state;
    uint8_t call[4];
    size_t call_length;
    int device; /* as it was called */
    bool polled;
    bool mute;
    bool odd; /* ACK1 answers the latest block */
    enum bisync_answer last_answer;

    struct bisync_message message;
    size_t acknowledged; /* how much of its text */
    bool wacked;         /* the block that follows that has had WACK */
    bool doubted;        /* it has had the wrong ACK */
    int enquiries;
    usec enquire_at;
};

/* `code`, `framing` and the quirks, for a SETTING_TABLE row. */
extern const struct setting bisync_options[];
/* Their choices, for an owner whose default is the first of each. */
extern const char *const bisync_codes[];
extern const char *const bisync_framings[];
/* UNIT:DEVICE, each from 0 to 31. */
bool bisync_read_address(const char *text, int *unit, int *device);

/* Also completes the sim's framing, but for its speed. */
void bisync_configure(struct bisync *station, struct sim *sim,
                      const struct bisync_owner *owner, int unit);
void bisync_release(struct bisync *station);
/* Leaves any exchange, and waits for EOT. */
void bisync_reset(struct bisync *station);
void bisync_receive(struct bisync *station, uint8_t byte, usec now);
usec bisync_advance(struct bisync *station, usec now);
/* Sends `message` after all, to a read command that the owner met with SILENCE. */
void bisync_answer_late(struct bisync *station, usec now);

#endif
