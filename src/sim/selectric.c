#include "sim/selectric.h"

#include "code/pttc.h"

/* The manual's unit of carrier time is a character: nine bits at 134.5 bit/s. */
#define CYCLE ((usec)66914)
#define MOTOR_START SECOND

#define FIELD(name) offsetof(struct selectric, name)

const char *const selectric_codes[] = {"correspondence", "ebcd", "bcd", NULL};

const struct setting selectric_display_options[] = {
    {"width", SETTING_NUMBER, FIELD(width), .initial = "130", .least = 1,
     .most = PAPER_COLUMNS},
    {"tabs", SETTING_NUMBER, FIELD(tabs), .initial = "8", .least = 1,
     .most = PAPER_COLUMNS},
    {0},
};

const struct setting selectric_options[] = {
    {"pitch", SETTING_NUMBER, FIELD(pitch), .initial = "10", .least = 10, .most = 12},
    {"display", SETTING_TABLE, .table = selectric_display_options},
    {0},
};

static const struct motion {
    uint8_t byte;
    uint32_t character;
} motions[] = {
    {PTTC_SPACE, ' '}, {PTTC_NEW_LINE, '\n'},  {PTTC_LINE_FEED, '\v'},
    {PTTC_TAB, '\t'},  {PTTC_BACKSPACE, '\b'},
};

static const struct pttc_code *code_of(const struct selectric *selectric)
{
    return pttc_find(selectric_codes[selectric->code]);
}

void selectric_configure(struct selectric *selectric)
{
    selectric->sim.framing.data_bits = 7;
    selectric->sim.framing.stop_bits = 1;
}

static usec travel_time(const struct selectric *selectric, int columns)
{
    return selectric->display ? 0 : CYCLE * columns / selectric->pitch + CYCLE * 3 / 2;
}

static void strike(struct selectric *selectric, uint32_t character)
{
    struct paper *paper = &selectric->paper;

    if (paper->column == selectric->width && selectric->display) {
        paper_feed(paper);
        paper->column = 0;
    }
    if (paper->column == selectric->width)
        paper->column--;
    paper_strike(paper, character);
    paper->column++;
}

/* Returns how long the mechanism is busy, beyond the character's own time. */
static usec print(struct selectric *selectric, uint32_t character, bool from_host)
{
    struct paper *paper = &selectric->paper;
    const int from = paper->column;

    if (selectric->inhibited && character > ' ')
        character = ' ';
    sim_record(&selectric->sim, character, from_host);
    switch (character) {
    case '\n':
        paper_feed(paper);
        paper->column = 0;
        return travel_time(selectric, from);
    case '\v':
        paper_feed(paper);
        return CYCLE;
    case '\t':
        paper->column =
            LESSER(from + selectric->tabs - from % selectric->tabs, selectric->width);
        return travel_time(selectric, paper->column - from);
    case '\b':
        paper->column = GREATER(from - 1, 0);
        return 0;
    default:
        strike(selectric, character);
        return 0;
    }
}

static void keep_busy(struct selectric *selectric, usec from, usec duration,
                      const char *waiting_for)
{
    if (duration > 0 && !selectric->display) {
        selectric->ready_at = from + duration;
        selectric->waiting_for = waiting_for;
    }
}

static uint32_t decode(const struct selectric *selectric, uint8_t byte)
{
    for (size_t i = 0; i < COUNT(motions); i++)
        if (motions[i].byte == byte)
            return motions[i].character;
    return pttc_graphic(code_of(selectric), byte, selectric->upper);
}

static void print_received(struct selectric *selectric, uint8_t byte)
{
    const uint32_t character = decode(selectric, byte);
    const usec early = selectric->ready_at - selectric->clock;

    if (character == 0)
        return;
    if (early > 0)
        sim_complain(&selectric->sim, "%02X came %d ms before %s", byte,
                     (int)((early + MILLISECOND - 1) / MILLISECOND),
                     selectric->waiting_for);
    if (character > ' ' && !selectric->display &&
        selectric->paper.column == selectric->width)
        sim_complain(&selectric->sim, "%02X printed past the margin, at column %d",
                     byte, selectric->width);
    keep_busy(selectric, selectric->clock + CYCLE, print(selectric, character, true),
              "the carrier had stopped");
}

static void tick(struct selectric *selectric, usec now)
{
    const struct sim *sim = &selectric->sim;
    const usec next = selectric->clock + framing_character_time(&sim->framing);

    selectric->clock = sim->fast ? next : now;
}

void selectric_receive(struct selectric *selectric, uint8_t byte, usec now)
{
    tick(selectric, now);
    if (!pttc_parity_ok(byte))
        sim_complain(&selectric->sim, "%02X has bad parity", byte);
    byte = pttc_with_parity(byte);
    if (byte == PTTC_UPPER || byte == PTTC_LOWER)
        selectric->upper = byte == PTTC_UPPER;
    else
        print_received(selectric, byte);
}

void selectric_end_text(struct selectric *selectric)
{
    if (selectric->upper)
        sim_complain(&selectric->sim, "(C) left the printer in upper shift");
    selectric->upper = false;
    selectric_pause(selectric);
}

void selectric_mark(struct selectric *selectric, uint32_t character)
{
    print(selectric, character, false);
}

void selectric_start_motor(struct selectric *selectric, usec now)
{
    tick(selectric, now);
    keep_busy(selectric, selectric->clock, MOTOR_START, "the motor was up to speed");
}

void selectric_pause(struct selectric *selectric)
{
    if (selectric->sim.fast)
        selectric->ready_at = 0;
}

usec selectric_ready_at(const struct selectric *selectric, usec now)
{
    return selectric->sim.fast ? now : usec_later(now, selectric->ready_at);
}

usec selectric_deadline(const struct selectric *selectric, usec deadline, usec now)
{
    const usec ready_at = selectric_ready_at(selectric, now);

    return ready_at > now ? usec_earlier(ready_at, deadline) : deadline;
}

static void send_summed(struct selectric *selectric, uint8_t byte, usec now)
{
    selectric->sent_sum ^= byte;
    sim_send(&selectric->sim, byte, now);
}

static void send_shifted(struct selectric *selectric, uint8_t byte, bool upper,
                         usec now)
{
    if (selectric->upper != upper)
        send_summed(selectric, upper ? PTTC_UPPER : PTTC_LOWER, now);
    selectric->upper = upper;
    send_summed(selectric, byte, now);
}

void selectric_send(struct selectric *selectric, uint8_t byte, usec now)
{
    send_shifted(selectric, byte, false, now);
}

static uint8_t encode_lower(const struct selectric *selectric, uint32_t character)
{
    for (size_t i = 0; i < COUNT(motions); i++)
        if (motions[i].character == character)
            return motions[i].byte;
    return pttc_encode(code_of(selectric), character, false);
}

enum sim_stroke selectric_type(struct selectric *selectric, uint32_t character,
                               usec now)
{
    const uint8_t lower = encode_lower(selectric, character);
    const uint8_t upper = pttc_encode(code_of(selectric), character, true);

    if (selectric_ready_at(selectric, now) > now)
        return SIM_BUSY;
    if (lower == 0 && upper == 0) {
        sim_complain(&selectric->sim, "the %s keyboard has no key for U+%04X",
                     selectric_codes[selectric->code], (unsigned)character);
        return SIM_DONE;
    }
    send_shifted(selectric, lower != 0 ? lower : upper, lower == 0, now);
    keep_busy(selectric, now, print(selectric, character, false),
              "the carrier had stopped");
    selectric_pause(selectric);
    return SIM_DONE;
}

void selectric_show(const struct sim *sim, struct view *view)
{
    paper_show(&((const struct selectric *)sim)->paper, view);
}
