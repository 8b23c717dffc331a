/*
 * Works a terminal by the commands and interrupts of RCSL 52-AA205, section 2.
 *
 * Two departures: a Read is made to time out at once when there is something to write,
 * and one that times out unattended is renewed afterwards, so that nothing has to wake.
 */
#include <math.h>
#include <stdlib.h>

#include "discipline/circuit.h"
#include "terminal/families.h"
#include "terminal/teleprinter/options.h"
#include "terminal/teleprinter/teletype.h"
#include "terminal/tmx424/multiplexer.h"
#include "util/alloc.h"
#include "util/utf8.h"

/* The settings of a line on a TMX 424, and its place among the others. */
struct rc4000_options {
    struct tty_options tty;
    int base;
    int channel; /* from 1; 0 until one is given out */
    bool echo;
};

extern const struct setting rc4000_settings[];
/* Its state is a struct rc4000_monitor. */
extern const struct controller_type rc4000_controller;

#define FIELD(name) offsetof(struct rc4000_options, name)

const struct setting rc4000_settings[] = {
    {"tty", SETTING_TABLE, FIELD(tty), .table = tty_settings},
    {"multiplexer", SETTING_NUMBER, FIELD(base), "32", .least = 0, .most = 65535},
    {"channel", SETTING_NUMBER, FIELD(channel), NULL, .least = 1,
     .most = TMX424_TERMINALS},
    {"echo", SETTING_FLAG, FIELD(echo), .initial = "yes"},
    {0},
};

/* Counted from the base address. */
static int rc4000_address(const struct line_settings *line)
{
    const struct rc4000_options *options = line->options;

    return TMX424_FIRST_TERMINAL + GREATER(options->channel, 1) - 1;
}

static enum tmx424_category rc4000_category(const struct line_settings *line)
{
    return teletype_family(line->code) == TELETYPE_ASCII ? TMX424_ISO : TMX424_CCITT2;
}

/* Anything above the manual's range is let through, for emulators and tests. */
static bool is_possible(double speed)
{
    static const double speeds[] = {50, 100, 110, 200};

    for (size_t i = 0; i < COUNT(speeds); i++)
        if (fabs(speed - speeds[i]) < 0.01)
            return true;
    return speed > speeds[COUNT(speeds) - 1];
}

static bool rc4000_check(const struct line_settings *line,
                         const struct station_settings *const *stations, size_t count,
                         struct error *error)
{
    const struct rc4000_options *options = line->options;
    const struct teletype_options *machine = &options->tty.machine;

    (void)stations;
    (void)count;
    if (!is_possible(line->speed))
        return error_set(error, "a TMX 424 runs at speed 50, 100, 110 or 200, not %g",
                         line->speed);
    if (rc4000_category(line) == TMX424_ISO &&
        (machine->parity != PARITY_EVEN || !machine->check_parity))
        return error_set(error, "a TMX 424 always sends and checks even parity");
    return tty_check(line, error);
}

static const struct rc4000_options *options_of(const struct controller_member *line)
{
    return line->settings->options;
}

/* The first line with that channel, or `count`. */
static size_t line_on_channel(const struct controller_member *lines, size_t count,
                              int base, int channel)
{
    size_t i = 0;

    while (i < count && (options_of(&lines[i])->base != base ||
                         options_of(&lines[i])->channel != channel))
        i++;
    return i;
}

static bool check_base(const struct controller_member *earlier, size_t count, int base,
                       struct error *error)
{
    for (size_t i = 0; i < count; i++) {
        const int other = options_of(&earlier[i])->base;

        if (other != base && abs(other - base) < TMX424_ADDRESSES)
            return error_set(error,
                             "multiplexer %d overlaps that of line %s, which has "
                             "addresses %d to %d; bases must be %d apart",
                             base, earlier[i].name, other, other + TMX424_ADDRESSES - 1,
                             TMX424_ADDRESSES);
    }
    return true;
}

static bool give_channel(const struct controller_member *lines, size_t count,
                         struct rc4000_options *options, struct error *error)
{
    for (int channel = 1; channel <= TMX424_TERMINALS; channel++) {
        if (line_on_channel(lines, count, options->base, channel) == count) {
            options->channel = channel;
            return true;
        }
    }
    return error_set(error,
                     "all %d channels of multiplexer %d are taken; give this line "
                     "another, such as multiplexer = %d",
                     TMX424_TERMINALS, options->base, options->base + TMX424_ADDRESSES);
}

static bool place_line(const struct controller_member *lines, size_t count,
                       size_t which, const char **key, struct error *error)
{
    struct rc4000_options *options = lines[which].settings->options;

    *key = "multiplexer";
    if (!check_base(lines, which, options->base, error))
        return false;
    if (options->channel == 0)
        return give_channel(lines, count, options, error);

    const size_t first = line_on_channel(lines, count, options->base, options->channel);
    *key = "channel";
    return first == which ||
           error_set(error, "channel %d of multiplexer %d belongs to line %s",
                     options->channel, options->base, lines[first].name);
}

static int number(const struct line_settings *line)
{
    return ((const struct rc4000_options *)line->options)->base;
}

static void describe_line(const void *state, const struct line_settings *line, usec now,
                          const struct controller_report *report)
{
    const struct rc4000_options *options = line->options;

    report->number(report->context, "address", options->base + rc4000_address(line));
    report->number(report->context, "channel", options->channel);
    report->number(report->context, "category", rc4000_category(line));
    report->text(report->context, "code", line->code);
    rc4000_monitor_describe_terminal(state, rc4000_address(line), now, report);
}

const struct controller_type rc4000_controller = {
    .size = sizeof(struct rc4000_monitor),
    .place_line = place_line,
    .number = number,
    .describe = rc4000_monitor_describe,
    .describe_line = describe_line,
};

#define LONGEST_COURTESY (30 * SECOND)

struct rc4000 {
    struct circuit *circuit;
    struct station *station;
    struct rc4000_monitor *monitor;
    struct rc4000_device *device; /* NULL while another line has the channel */
    int address;
    enum tmx424_operation operation;
    struct teletype machine;

    struct buffer typed; /* not yet passed on */
    usec key_at;
    bool mid_line;
    int missing; /* the half of a new line that was not typed, or TELETYPE_NONE */
    int line_feed;

    struct blot blot;
    bool printing;
    usec output_since; /* NEVER unless output is waiting for the operator */
};

static bool is_five_bit(const struct rc4000 *self)
{
    return self->machine.family == TELETYPE_FIVE_BIT;
}

static bool has_echo(const struct rc4000 *self)
{
    return ((const struct rc4000_options *)self->circuit->settings->options)->echo;
}

/* Of a secret, only the line end is retransmitted. */
static bool should_retransmit(const struct rc4000 *self, uint8_t byte)
{
    const uint32_t key =
        is_five_bit(self)
            ? five_bit_decode(&self->machine.five_bit, byte & FIVE_BIT_BITS, false)
            : byte & ASCII_BITS;

    return has_echo(self) &&
           (!secrecy_is_asked(&self->station->secrecy) || key == '\r' || key == '\n');
}

static void forget_fill(struct rc4000 *self)
{
    while (teletype_owed(&self->machine) != TELETYPE_NONE)
        self->machine.shift = TELETYPE_EITHER;
}

/* The fill stays owed until there is output, since writing it would block typing. */
static void end_typed_line(struct rc4000 *self)
{
    teletype_new_line(&self->machine);
    const int carriage_return = teletype_owed(&self->machine);

    self->line_feed = teletype_owed(&self->machine);
    self->missing = self->machine.after_return ? self->line_feed : carriage_return;
}

static void take_character(struct rc4000 *self, uint32_t word, usec now)
{
    uint8_t byte = word & TMX424_DATA;

    if (word & TMX424_TRANSMISSION_ERROR) {
        self->circuit->faults[FAULT_PARITY]++;
        byte = ascii_with_parity(byte, PARITY_ODD);
    } else if (!is_five_bit(self)) {
        byte = ascii_with_parity(byte, PARITY_EVEN);
    }
    const uint32_t key = teletype_key(&self->machine, byte, now);

    self->key_at = now;
    /* A late line feed still saves the line from being overprinted; a return does not.
     */
    if (byte == self->missing || (key != 0 && self->missing != self->line_feed))
        self->missing = TELETYPE_NONE;
    if (key == 0)
        return;
    forget_fill(self);
    if (key == '\n')
        end_typed_line(self);
    else if (!secrecy_is_asked(&self->station->secrecy) || !has_echo(self))
        teletype_follow(&self->machine, key);
    blot_key(&self->blot, key);
    if (key != '\b' && key != '\t' && key != ASCII_DEL)
        self->mid_line = !utf8_is_control(key);
    utf8_add(&self->typed, key);
}

static void take_attention(struct rc4000 *self)
{
    teletype_stop(&self->machine);
    if (self->printing && self->machine.layout.column > 0)
        teletype_new_line(&self->machine);
    station_confirm(self->station);
    station_attention(self->station, ATTENTION_PRINTING);
}

static void take_interrupts(struct rc4000 *self, usec now)
{
    tmx424_advance(&self->monitor->tmx, self->address, now);
    rc4000_monitor_serve(self->monitor, now);
    const struct rc4000_device device = *self->device;

    self->device->finished = self->device->interrupted = false;
    if (device.finished) {
        if (self->operation == TMX424_READING && !(device.word & TMX424_TIME_OUT))
            take_character(self, device.word, now);
        if (self->operation == TMX424_WRITING && (device.word & TMX424_TIME_OUT))
            self->circuit->faults[FAULT_TIMEOUT]++;
        self->operation = TMX424_AVAILABLE;
    }
    if (device.interrupted && !self->station->disabled)
        take_attention(self);
}

static void end_read(struct rc4000 *self, usec now)
{
    if (self->operation != TMX424_READING)
        return;
    tmx424_expire(&self->monitor->tmx, self->address);
    take_interrupts(self, now);
}

static void keep_reading(struct rc4000 *self, usec now)
{
    if (!station_wants_input(self->station))
        end_read(self, now);
    else if (!self->printing &&
             tmx424_read(&self->monitor->tmx, self->address, now) == TMX424_ACCEPTED)
        self->operation = TMX424_READING;
}

static void write_character(struct rc4000 *self, int byte, usec now)
{
    end_read(self, now);
    tmx424_write(&self->monitor->tmx, self->address, (uint8_t)byte, now);
    self->operation = TMX424_WRITING;
    take_interrupts(self, now);
}

static void catch_up(struct rc4000 *self, usec now)
{
    const usec timed_out =
        rc4000_monitor_last_timeout(self->monitor, self->address, now);

    if (timed_out != NEVER) {
        take_interrupts(self, timed_out);
        keep_reading(self, timed_out);
    }
    take_interrupts(self, now);
}

/* Retransmitted keys print in the printer's shift, so it is left as the keyboard's. */
static void restore_shift(struct rc4000 *self, usec now)
{
    const bool figures = self->machine.keys_shifted;
    const enum teletype_shift shift = figures ? TELETYPE_SHIFTED : TELETYPE_UNSHIFTED;

    if (!is_five_bit(self) || self->machine.shift == shift)
        return;
    self->machine.shift = shift;
    write_character(self, figures ? FIVE_BIT_FIGURES : FIVE_BIT_LETTERS, now);
}

static void print(struct rc4000 *self, usec now)
{
    const struct wire *wire = &self->circuit->wire;

    while (self->printing && self->operation == TMX424_AVAILABLE) {
        const bool home = teletype_is_home(&self->machine);
        const bool ends = teletype_is_settled(&self->machine) &&
                          !queue_can_take(&self->station->output);

        if (!wire_is_drained(wire) && (home || ends || wire->paced))
            return;
        /* Each line is confirmed before the next begins, so a crash repeats one. */
        if (home || ends)
            station_confirm(self->station);

        const int byte = home && station_is_halted(self->station)
                             ? TELETYPE_NONE
                             : teletype_print(&self->machine, &self->station->output);
        if (byte != TELETYPE_NONE) {
            write_character(self, byte, now);
        } else if (wire_is_drained(wire)) {
            station_confirm(self->station);
            self->printing = false;
            restore_shift(self, now);
        } else {
            return;
        }
    }
}

static void begin_printing(struct rc4000 *self, usec now)
{
    end_read(self, now);
    if (self->mid_line || self->station->cut_short)
        teletype_new_line(&self->machine);
    self->mid_line = self->station->cut_short = false;
    self->output_since = NEVER;
    self->printing = true;
}

static void finish_typed_line(struct rc4000 *self, usec now)
{
    const int byte = self->missing;

    self->missing = TELETYPE_NONE;
    write_character(self, byte, now);
}

/* When a Write may next begin; NEVER if there is nothing to write. A Write blocks the
 * keyboard, so it waits for a tape to stop and for the operator to finish. */
static usec turn_at(struct rc4000 *self, usec now)
{
    const struct wire *wire = &self->circuit->wire;
    usec turn = self->key_at + (wire->paced ? wire->character_time * 3 / 2 : 0);

    self->output_since = station_has_output(self->station)
                             ? usec_earlier(self->output_since, now)
                             : NEVER;
    if (self->missing == TELETYPE_NONE && self->output_since == NEVER)
        return NEVER;
    if (self->missing == TELETYPE_NONE && self->mid_line)
        turn = self->key_at + TMX424_TIME_LIMIT;
    turn = usec_earlier(turn, usec_after(self->output_since, LONGEST_COURTESY));
    return wire_room(wire, now) > 0 ? turn : usec_later(turn, wire_room_at(wire));
}

/* Returns when to go on, unless an interrupt comes first. */
static usec drive(struct rc4000 *self, usec now)
{
    for (;;) {
        print(self, now);
        if (self->printing || self->operation == TMX424_WRITING)
            return NEVER;

        const usec turn = turn_at(self, now);
        const usec blot_at = has_echo(self) || turn != NEVER
                                 ? NEVER
                                 : blot_due_at(&self->blot, self->station, now);

        if (usec_earlier(turn, blot_at) > now) {
            keep_reading(self, now);
            return usec_earlier(turn, blot_at);
        }
        if (self->missing != TELETYPE_NONE) {
            finish_typed_line(self, now);
            continue;
        }
        begin_printing(self, now);
        if (blot_at <= now) {
            blot_printed(&self->blot);
            layout_blot(&self->machine.layout);
        }
    }
}

/* While lines are being restarted, the channel may still be another's. */
static bool go_on_line(struct rc4000 *self)
{
    const struct line_settings *settings = self->circuit->settings;
    const struct rc4000_options *options = settings->options;
    struct tmx424 *tmx = &self->monitor->tmx;
    uint32_t category;

    if (self->device != NULL)
        return true;
    if (tmx424_sense(tmx, self->address, TMX424_SENSE_CATEGORY, &category) !=
        TMX424_DISCONNECTED) {
        station_set_obstacle(self->station, "another line has its channel");
        return false;
    }
    station_set_obstacle(self->station, NULL);
    tmx424_connect(tmx, self->address, &self->circuit->wire, rc4000_category(settings),
                   options->echo);
    self->device = &self->monitor->devices[self->address];
    *self->device = (struct rc4000_device){0};
    return true;
}

static usec advance(void *instance, usec now)
{
    struct rc4000 *self = instance;

    if (!go_on_line(self))
        return NEVER;
    catch_up(self, now);
    const usec next = drive(self, now);

    return usec_earlier(next, tmx424_deadline(&self->monitor->tmx, self->address));
}

static void receive(void *instance, const uint8_t *bytes, size_t length, usec now)
{
    struct rc4000 *self = instance;
    const struct wire *wire = &self->circuit->wire;

    if (!go_on_line(self))
        return;
    catch_up(self, now);
    for (size_t i = 0; i < length; i++) {
        /* An unpaced Write takes no time, so there is room for one within a burst. */
        if (!wire->paced && self->missing != TELETYPE_NONE &&
            bytes[i] != self->missing && wire_room(wire, now) > 1)
            finish_typed_line(self, now);
        keep_reading(self, now);
        tmx424_set_retransmission(&self->monitor->tmx, self->address,
                                  should_retransmit(self, bytes[i]));
        tmx424_receive(&self->monitor->tmx, self->address, bytes[i], now);
        take_interrupts(self, now);
    }
    station_input(self->station, buffer_text(&self->typed), self->typed.length);
    buffer_free(&self->typed);
}

/* The multiplexer knows no break: it sees a character of zeros. */
static void receive_break(void *instance, usec now)
{
    receive(instance, &(const uint8_t){0}, 1, now);
}

static void *start(struct circuit *circuit, usec now)
{
    const struct rc4000_options *options = circuit->settings->options;
    struct rc4000 *self = xcalloc(1, sizeof *self);

    *self = (struct rc4000){
        .circuit = circuit,
        .station = circuit->stations[0],
        .monitor = circuit->controller,
        .address = rc4000_address(circuit->settings),
        .key_at = now - LONGEST_COURTESY,
        .missing = TELETYPE_NONE,
        .output_since = NEVER,
    };
    teletype_init(&self->machine, &options->tty.machine, circuit->settings->code);
    return self;
}

static void stop(void *instance)
{
    struct rc4000 *self = instance;

    if (self->device != NULL)
        tmx424_disconnect(&self->monitor->tmx, self->address);
    station_set_obstacle(self->station, NULL);
    teletype_free(&self->machine);
    free(self);
}

static enum traffic traffic(const struct line_settings *line)
{
    (void)line;
    return TRAFFIC_CHARACTERS;
}

/* Either the multiplexer retransmits each key, or the machine prints its own. */
static void profile(const struct line_settings *line,
                    const struct station_settings *station, struct profile *result)
{
    (void)station;
    tty_profile(line, result);
    result->shows_own_typing = true;
}

static const char *const codes[] = {"ascii", "ita2", "us-tty", NULL};
static const struct setting_value defaults[] = {
    {"speed", "110"}, {"check-parity", "yes"}, {0}};

static const struct discipline discipline = {
    .terminal = "tty",
    .procedure = "tmx424",
    .codes = codes,
    .line_options = {rc4000_settings, sizeof(struct rc4000_options)},
    .defaults = defaults,
    .presets = tty_presets,
    .controller = &rc4000_controller,
    .check = rc4000_check,
    .framing = tty_framing,
    .traffic = traffic,
    .profile = profile,
    .test_text = tty_test_text,
    .start = start,
    .stop = stop,
    .receive = receive,
    .receive_break = receive_break,
    .advance = advance,
    .spell = tty_spell,
    .sift = tty_sift,
    .sift_is_stateless = true,
};

const struct discipline *const tmx424_disciplines[] = {&discipline, NULL};
