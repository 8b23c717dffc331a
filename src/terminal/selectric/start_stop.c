#include "terminal/selectric/start_stop.h"

#include <string.h>

const char *const ibm_parities[] = {"odd", "none", NULL};

struct framing ibm_framing(const struct line_settings *line, bool has_break)
{
    return (struct framing){.speed = line->speed,
                            .data_bits = 7,
                            .stop_bits = 1,
                            .zero_is_break = has_break};
}

void ibm_profile(const struct line_settings *line,
                 const struct station_settings *station, struct profile *profile)
{
    const struct selectric_options *options = station->options;

    (void)line;
    profile->term = "dumb";
    profile->columns = options->width;
    profile->shows_own_typing = true;
}

struct test_text ibm_test_text(const struct line_settings *line)
{
    return test_text_six_bit(pttc_find(line->code));
}

uint8_t ibm_clean(uint8_t byte, enum ibm_parity parity)
{
    return parity == IBM_PARITY_NONE ? pttc_with_parity(byte) : byte & PTTC_BITS;
}

void ibm_begin_text(struct wire *wire, struct selectric *machine)
{
    wire_send_byte(wire, PTTC_EOA);
    machine->upper = false;
}

void ibm_end_text(struct wire *wire, struct selectric *machine)
{
    if (machine->upper)
        wire_send_byte(wire, PTTC_LOWER);
    wire_send_byte(wire, PTTC_EOT);
    machine->upper = false;
}

void ibm_print_now(struct wire *wire, struct selectric *machine, const char *text)
{
    struct queue queue = {0};
    int byte;

    if (text[0] != '\0')
        queue_add(&queue, ORIGIN_MESSAGE, text, strlen(text));
    while ((byte = selectric_print(machine, &queue)) != SELECTRIC_NONE)
        wire_send_byte(wire, (uint8_t)byte);
    queue_free(&queue);
}

void ibm_mark_cut(struct wire *wire, struct selectric *machine)
{
    const uint8_t caret = pttc_encode(machine->code, u'∨', true);
    const uint8_t mark[] = {PTTC_LINE_FEED, PTTC_IDLE,      PTTC_UPPER,     caret,
                            PTTC_LOWER,     PTTC_BACKSPACE, PTTC_LINE_FEED, PTTC_IDLE};

    ibm_begin_text(wire, machine);
    wire_send(wire, mark, sizeof mark);
}

void ibm_hide_typing(struct wire *wire, struct selectric *machine, bool can_inhibit)
{
    if (can_inhibit) {
        wire_send_byte(wire, PTTC_BYPASS);
        return;
    }
    layout_restart(&machine->layout, machine->layout.column);
    layout_blot(&machine->layout);
    ibm_print_now(wire, machine, "");
}

void ibm_pass_typed(struct selectric *machine, struct station *station)
{
    station_input(station, buffer_text(&machine->typed), machine->typed.length);
    buffer_clear(&machine->typed);
}
