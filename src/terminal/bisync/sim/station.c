#include "terminal/bisync/sim/station.h"

#include <stdlib.h>
#include <string.h>

#define REPLY_TIMEOUT (3 * SECOND)

enum {
    MOST_ENQUIRIES = 15
};

const char *const bisync_codes[] = {"ascii", "ebcdic", NULL};
const char *const bisync_framings[] = {"syn", "bare", NULL};

static const char *const general_polls[] = {"yes", "eot", "silence", NULL};

#define QUIRK(name) offsetof(struct bisync, quirks.name)

const struct setting bisync_options[] = {
    {"refuse-ff", SETTING_FLAG, QUIRK(refuses_ff), .initial = "no"},
    {"ack-poll", SETTING_FLAG, QUIRK(acks_poll), .initial = "no"},
    {"general-poll", SETTING_CHOICE, QUIRK(general_poll), "yes",
     .choices = general_polls},
    {"read-ack0", SETTING_FLAG, QUIRK(read_wants_ack0), .initial = "no"},
    {"code", SETTING_CHOICE, offsetof(struct bisync, code_place), .initial = "ebcdic",
     .choices = bisync_codes},
    {"framing", SETTING_CHOICE, offsetof(struct bisync, framing_place),
     .choices = bisync_framings},
    {0},
};

/* Reads a number that ends with `end`, and steps past both. */
static bool read_number(const char **text, char end, int *number)
{
    const size_t digits = strspn(*text, "0123456789");

    if (digits < 1 || digits > 2 || (*text)[digits] != end)
        return false;
    *number = (int)strtol(*text, NULL, 10);
    *text += digits + 1;
    return *number < BSC_ADDRESSES;
}

bool bisync_read_address(const char *text, int *unit, int *device)
{
    return read_number(&text, ':', unit) && read_number(&text, '\0', device);
}

static void enter(struct bisync *station, enum bisync_state state)
{
    station->state = state;
    station->call_length = 0;
    station->frame.attentive = state == BISYNC_SELECTED || state == BISYNC_SENDING;
    /* Transparent text can hold anything, so whoever knows of it must follow it. */
    station->frame.sim->dozing =
        state == BISYNC_PASSIVE && !station->owner->has_transparency;
}

void bisync_configure(struct bisync *station, struct sim *sim,
                      const struct bisync_owner *owner, int unit)
{
    const struct bsc_code *code = bsc_code_find(bisync_codes[station->code_place]);

    station->owner = owner;
    station->unit = unit;
    station->frame = (struct bisync_frame){.sim = sim,
                                           .code = code,
                                           .refuses_ff = station->quirks.refuses_ff,
                                           .bare = station->framing_place != 0,
                                           .leading_syns = owner->leading_syns};
    sim->framing.data_bits = 8;
    sim->framing.stop_bits = 0;
    sim->waking_byte = bsc_to_line(code, code->eot);
    bisync_reset(station);
}

void bisync_release(struct bisync *station)
{
    buffer_free(&station->frame.text);
    buffer_free(&station->message.text);
}

void bisync_reset(struct bisync *station)
{
    bisync_frame_hunt(&station->frame);
    enter(station, BISYNC_PASSIVE);
}

static void send_control(struct bisync *station, bool after_dle, uint8_t character,
                         usec now)
{
    if (!station->mute)
        bisync_send_control(&station->frame, after_dle, character, now);
}

static size_t block_end(const struct bisync *station)
{
    const size_t size = station->owner->block_size;
    const size_t length = station->message.text.length;

    return size == 0 ? length : LESSER(station->acknowledged + size, length);
}

static bool is_last_block(const struct bisync *station)
{
    return block_end(station) == station->message.text.length;
}

static void await_answer(struct bisync *station, usec now)
{
    station->enquire_at =
        usec_later(now, station->frame.sim->out.free_at) + REPLY_TIMEOUT;
    enter(station, BISYNC_SENDING);
}

static void send_block(struct bisync *station, usec now)
{
    bisync_send_block(&station->frame, station->unit, &station->message,
                      station->acknowledged, block_end(station), now);
    station->wacked = station->doubted = false;
    station->enquiries = 0;
    await_answer(station, now);
}

static void answer(struct bisync *station, enum bisync_answer what, usec now)
{
    const struct bsc_code *code = station->frame.code;

    station->last_answer = what;
    switch (what) {
    case BISYNC_SILENCE:
        enter(station, BISYNC_PASSIVE);
        break;
    case BISYNC_DEFER:
        enter(station, BISYNC_QUEUED);
        break;
    case BISYNC_ACK:
        send_control(station, true, code->ack[station->odd], now);
        break;
    case BISYNC_WACK:
    case BISYNC_RVI:
        send_control(station, true, what == BISYNC_WACK ? code->wack : code->rvi, now);
        break;
    case BISYNC_NAK:
        send_control(station, false, code->nak, now);
        break;
    case BISYNC_EOT:
        send_control(station, false, code->eot, now);
        enter(station, BISYNC_PASSIVE);
        break;
    case BISYNC_MESSAGE:
        station->acknowledged = 0;
        send_block(station, now);
        break;
    }
}

static struct bisync_message *empty_message(struct bisync *station)
{
    struct bisync_message *message = &station->message;

    buffer_clear(&message->text);
    *message =
        (struct bisync_message){.device = station->device, .text = message->text};
    return message;
}

static void answer_poll(struct bisync *station, usec now)
{
    const struct bisync_quirks *quirks = &station->quirks;
    const bool general = station->device == BISYNC_GENERAL;

    if (general && quirks->general_poll != BISYNC_GENERAL_WORKS) {
        answer(station,
               quirks->general_poll == BISYNC_GENERAL_EMPTY ? BISYNC_EOT
                                                            : BISYNC_SILENCE,
               now);
        return;
    }
    const enum bisync_answer what = station->owner->poll(
        station->frame.sim, station->device, empty_message(station));

    if (what == BISYNC_EOT && quirks->acks_poll && !general &&
        station->state == BISYNC_PASSIVE)
        send_control(station, true, station->frame.code->ack[0], now);
    else
        answer(station, what, now);
}

static void answer_select(struct bisync *station, usec now)
{
    const enum bisync_answer what =
        station->owner->select(station->frame.sim, station->device);

    station->mute = what == BISYNC_DEFER;
    enter(station, BISYNC_SELECTED);
    answer(station, station->mute ? BISYNC_ACK : what, now);
}

static void take_call(struct bisync *station, usec now)
{
    const struct bsc_code *code = station->frame.code;
    const uint8_t *call = station->call;
    const size_t length = station->call_length;

    enter(station, BISYNC_PASSIVE);
    station->polled = station->odd = call[0] == bsc_address(code, station->unit);
    if (length == 0 ||
        !(station->polled || call[0] == bsc_select_address(code, station->unit)))
        return;
    station->device =
        call[2] == code->general ? BISYNC_GENERAL : bsc_address_number(code, call[2]);
    if (length != sizeof station->call || call[0] != call[1] || call[2] != call[3] ||
        station->device == BSC_NO_ADDRESS)
        sim_complain(station->frame.sim, "a poll or select was not CU CU DEV DEV ENQ");
    else if (station->polled)
        answer_poll(station, now);
    else
        answer_select(station, now);
}

static void hear_in_control(struct bisync *station, enum bisync_heard heard, usec now)
{
    if (heard == HEARD_ENQ)
        take_call(station, now);
    else if (heard != HEARD_CHARACTER)
        enter(station, BISYNC_PASSIVE);
    else if (station->call_length++ < sizeof station->call)
        station->call[station->call_length - 1] = station->frame.character;
}

static void take_block(struct bisync *station, bool last, usec now)
{
    const enum bisync_answer what =
        station->owner->write(station->frame.sim, station->device, &station->frame.text,
                              last, empty_message(station));

    if (what == BISYNC_MESSAGE)
        station->odd = !station->quirks.read_wants_ack0;
    else if (what != BISYNC_NAK)
        station->odd = !station->odd;
    answer(station, what, now);
}

static void hear_while_selected(struct bisync *station, enum bisync_heard heard,
                                usec now)
{
    struct sim *sim = station->frame.sim;
    const bool is_block = heard == HEARD_BLOCK || heard == HEARD_LAST_BLOCK;

    if (is_block && station->last_answer == BISYNC_WACK) {
        sim_complain(sim, "a block came after WACK, in place of ENQ or EOT");
        send_control(station, false, station->frame.code->nak, now);
    } else if (is_block) {
        take_block(station, heard == HEARD_LAST_BLOCK, now);
    } else if (heard == HEARD_BAD_BLOCK || heard == HEARD_ABORT) {
        if (heard == HEARD_BAD_BLOCK && station->owner->damaged != NULL)
            station->owner->damaged(sim);
        answer(station, BISYNC_NAK, now);
    } else if (heard == HEARD_ENQ && station->last_answer == BISYNC_WACK) {
        answer_select(station, now);
    } else if (heard == HEARD_ENQ) {
        answer(station, station->last_answer, now);
    } else if (heard != HEARD_GARBLE) {
        sim_complain(sim, "%02X came in place of a block, ENQ or EOT",
                     station->frame.character);
    }
}

static void enquire(struct bisync *station, usec now)
{
    if (++station->enquiries > MOST_ENQUIRIES) {
        sim_complain(station->frame.sim, "a block was never acknowledged");
        answer(station, BISYNC_EOT, now);
        return;
    }
    send_control(station, false, station->frame.code->enq, now);
    await_answer(station, now);
}

static void deliver(struct bisync *station)
{
    station->owner->delivered(station->frame.sim, &station->message);
}

static void take_acknowledgement(struct bisync *station, bool interrupted, usec now)
{
    const bool last = is_last_block(station);

    station->odd = !station->odd;
    station->acknowledged = block_end(station);
    if (!last) {
        send_block(station, now);
        return;
    }
    deliver(station);
    if (station->polled && !interrupted)
        answer_poll(station, now);
    else
        answer(station, BISYNC_EOT, now);
}

/* If ENQ brings the same wrong ACK again, the host never saw the block. */
static void take_wrong_acknowledgement(struct bisync *station, usec now)
{
    if (station->doubted) {
        send_block(station, now);
        return;
    }
    if (station->enquiries == 0)
        sim_complain(station->frame.sim, "ACK%d came in place of ACK%d", !station->odd,
                     station->odd);
    station->doubted = true;
    enquire(station, now);
}

/* Limited conversational mode: a block stands for the acknowledgement. */
static void take_reply(struct bisync *station, enum bisync_heard heard, usec now)
{
    if (!is_last_block(station)) {
        sim_complain(station->frame.sim, "a block answered one that ended with ETB");
        enquire(station, now);
        return;
    }
    deliver(station);
    station->device = station->message.device;
    station->polled = false;
    enter(station, BISYNC_SELECTED);
    hear_while_selected(station, heard, now);
}

static void hear_while_sending(struct bisync *station, enum bisync_heard heard,
                               usec now)
{
    switch (heard) {
    case HEARD_ACK0:
    case HEARD_ACK1:
        if (station->odd == (heard == HEARD_ACK1))
            take_acknowledgement(station, false, now);
        else
            take_wrong_acknowledgement(station, now);
        break;
    case HEARD_RVI:
        take_acknowledgement(station, true, now);
        break;
    case HEARD_WACK:
        station->wacked = true;
        station->enquiries = 0;
        enquire(station, now);
        break;
    case HEARD_NAK:
    case HEARD_ENQ:
        send_block(station, now);
        break;
    case HEARD_BLOCK:
    case HEARD_LAST_BLOCK:
        take_reply(station, heard, now);
        break;
    case HEARD_BAD_BLOCK:
    case HEARD_ABORT:
        send_control(station, false, station->frame.code->nak, now);
        break;
    case HEARD_GARBLE:
        if (!station->frame.in_step)
            enquire(station, now);
        break;
    default:
        sim_complain(station->frame.sim, "%02X came in place of an acknowledgement",
                     station->frame.character);
    }
}

static void hear_while_queued(struct bisync *station, enum bisync_heard heard, usec now)
{
    if (heard == HEARD_ACK0 || heard == HEARD_ACK1) {
        station->odd = heard == HEARD_ACK0;
        answer_poll(station, now);
    } else if (heard == HEARD_RVI || heard == HEARD_BLOCK ||
               heard == HEARD_LAST_BLOCK) {
        enter(station, BISYNC_PASSIVE);
    }
}

static void take_eot(struct bisync *station)
{
    if (station->state == BISYNC_SENDING && station->wacked && is_last_block(station))
        deliver(station);
    station->mute = false;
    enter(station, BISYNC_CONTROL);
}

/* Addresses before an ENQ mean that it has missed an EOT, and must not answer. */
static bool overhears_call(struct bisync *station, enum bisync_heard heard)
{
    const size_t length = station->call_length;

    station->call_length = heard == HEARD_CHARACTER ? length + 1 : 0;
    return heard == HEARD_ENQ && length >= sizeof station->call;
}

void bisync_receive(struct bisync *station, uint8_t byte, usec now)
{
    struct bisync_frame *frame = &station->frame;

    if (frame->sim->dozing) {
        /* What woke it may only be the first half of another station's CRC. */
        bisync_frame_hunt(frame);
        frame->excused = true;
        take_eot(station);
        return;
    }

    const enum bisync_heard heard = bisync_frame_receive(frame, byte, now);

    if (frame->part != BISYNC_BETWEEN)
        station->enquire_at = now + REPLY_TIMEOUT;
    if (heard == HEARD_NOTHING)
        return;
    if (heard == HEARD_EOT) {
        take_eot(station);
    } else if (heard == HEARD_TRANSPARENCY) {
        if (station->owner->has_transparency)
            return;
        if (frame->attentive)
            sim_complain(frame->sim, "DLE STX halted it: it has no transparent mode");
        bisync_reset(station);
    } else if (station->state == BISYNC_CONTROL) {
        hear_in_control(station, heard, now);
    } else if (overhears_call(station, heard)) {
        enter(station, BISYNC_PASSIVE);
    } else if (station->state == BISYNC_SELECTED) {
        hear_while_selected(station, heard, now);
    } else if (station->state == BISYNC_SENDING) {
        hear_while_sending(station, heard, now);
    } else if (station->state == BISYNC_QUEUED) {
        hear_while_queued(station, heard, now);
    }
}

usec bisync_advance(struct bisync *station, usec now)
{
    if (station->state == BISYNC_SENDING && station->enquire_at <= now)
        enquire(station, now);
    return station->state == BISYNC_SENDING ? station->enquire_at : NEVER;
}

void bisync_answer_late(struct bisync *station, usec now)
{
    station->odd = !station->quirks.read_wants_ack0;
    answer(station, BISYNC_MESSAGE, now);
}
