/* The printer. The keyboard is in teletype_keyboard.c. */
#include "terminal/teleprinter/teletype.h"

#include <string.h>

#include "terminal/selectric/typewriter.h"
#include "util/utf8.h"

enum {
    ENDLESS_WIDTH = 1 << 30,
    TAB_COLUMNS = 8,
    /* A six-bit machine is taken to be the usual Selectric. */
    SELECTRIC_WIDTH = 130,
    SELECTRIC_PITCH = 10,
};

static const char *const parities[] = {"even", "odd", "mark", "space", "none", NULL};

#define FIELD(name) offsetof(struct teletype_options, name)

const struct setting teletype_settings[] = {
    {"parity", SETTING_CHOICE, FIELD(parity), "even", .choices = parities},
    {"check-parity", SETTING_FLAG, FIELD(check_parity), .initial = "no"},
    {"width", SETTING_NUMBER, FIELD(width), "0", .least = 0, .most = 255},
    {"fill", SETTING_NUMBER, FIELD(fill), "0", .least = 0, .most = 255},
    {"upper-case", SETTING_FLAG, FIELD(upper_case), .initial = "no"},
    {"lower-case-input", SETTING_FLAG, FIELD(lower_case_input), .initial = "no"},
    {"backspace", SETTING_FLAG, FIELD(backspace), .initial = "yes"},
    {"unshift-on-space", SETTING_FLAG, FIELD(unshift_on_space), .initial = "no"},
    {"national", SETTING_TEXT, FIELD(national), .initial = NULL},
    {0},
};

enum teletype_family teletype_family(const char *code)
{
    if (strcmp(code, "ascii") == 0)
        return TELETYPE_ASCII;
    if (strcmp(code, "binary") == 0)
        return TELETYPE_BINARY;
    return pttc_find(code) != NULL ? TELETYPE_SIX_BIT : TELETYPE_FIVE_BIT;
}

/* The byte for a character in that shift, or TELETYPE_NONE. */
static int encode(const struct teletype *machine, uint32_t character, bool shifted)
{
    if (machine->family == TELETYPE_FIVE_BIT)
        return five_bit_encode(&machine->five_bit, character, shifted);
    if (machine->family == TELETYPE_SIX_BIT) {
        const uint8_t byte = character == '\b'
                                 ? PTTC_BACKSPACE
                                 : pttc_encode(machine->six_bit, character, shifted);

        return byte != 0 ? byte : TELETYPE_NONE;
    }
    if (character > (machine->options->upper_case ? '_' : '~'))
        return TELETYPE_NONE;
    return ascii_with_parity((uint8_t)character, machine->options->parity);
}

static bool can_send(const struct teletype *machine, uint32_t character)
{
    return encode(machine, character, false) != TELETYPE_NONE ||
           encode(machine, character, true) != TELETYPE_NONE;
}

static bool can_print(const void *machine, uint32_t character)
{
    return !utf8_is_control(character) && can_send(machine, character);
}

static bool can_backspace(const struct teletype *machine)
{
    return machine->family == TELETYPE_SIX_BIT ||
           (machine->family == TELETYPE_ASCII && machine->options->backspace);
}

void teletype_init(struct teletype *machine, const struct teletype_options *options,
                   const char *code)
{
    *machine = (struct teletype){
        .options = options,
        .family = teletype_family(code),
        .five_bit = {.us_figures = strcmp(code, "us-tty") == 0},
        .six_bit = pttc_find(code),
        .layout = {.width = options->width > 0 ? options->width : ENDLESS_WIDTH,
                   .has = can_print,
                   .code = machine},
        .shift = TELETYPE_EITHER,
    };
    if (options->national != NULL)
        five_bit_set_national(&machine->five_bit, options->national);
}

void teletype_free(struct teletype *machine)
{
    buffer_free(&machine->owed);
}

static void owe_shift(struct teletype *machine, bool shifted)
{
    if (machine->family == TELETYPE_FIVE_BIT)
        buffer_add_byte(&machine->owed, shifted ? FIVE_BIT_FIGURES : FIVE_BIT_LETTERS);
    else
        buffer_add_byte(&machine->owed, shifted ? PTTC_UPPER : PTTC_LOWER);
    machine->shift = shifted ? TELETYPE_SHIFTED : TELETYPE_UNSHIFTED;
}

/* Owes a character, after the shift that it needs; nothing if the code lacks it. */
static void owe(struct teletype *machine, uint32_t character)
{
    const int plain = encode(machine, character, false);
    const int shifted = encode(machine, character, true);
    const bool shift = plain == TELETYPE_NONE ||
                       (shifted != TELETYPE_NONE && machine->shift == TELETYPE_SHIFTED);

    if (plain == TELETYPE_NONE && shifted == TELETYPE_NONE)
        return;
    if (plain != shifted &&
        machine->shift != (shift ? TELETYPE_SHIFTED : TELETYPE_UNSHIFTED))
        owe_shift(machine, shift);
    buffer_add_byte(&machine->owed, (uint8_t)(shift ? shifted : plain));

    /* Some machines fall to letters on a space. Assuming neither suits both kinds. */
    if (character == ' ' && machine->family == TELETYPE_FIVE_BIT && shift)
        machine->shift = TELETYPE_EITHER;
}

static void owe_fill(struct teletype *machine, int count)
{
    for (int i = 0; i < count; i++) {
        if (machine->family == TELETYPE_FIVE_BIT)
            owe_shift(machine, false);
        else if (machine->family == TELETYPE_SIX_BIT)
            buffer_add_byte(&machine->owed, PTTC_IDLE);
        else
            owe(machine, ASCII_NUL);
    }
}

static void owe_new_line(struct teletype *machine)
{
    if (machine->family == TELETYPE_SIX_BIT) {
        const int travel = LESSER(machine->layout.column, SELECTRIC_WIDTH);

        buffer_add_byte(&machine->owed, PTTC_NEW_LINE);
        owe_fill(machine, selectric_idles(travel, SELECTRIC_PITCH));
    } else {
        owe(machine, '\r');
        owe(machine, '\n');
    }
    owe_fill(machine, machine->options->fill);
}

static void move(struct teletype *machine)
{
    struct layout *layout = &machine->layout;
    const bool returns =
        layout->target == 0 && layout->column > 1 && machine->family == TELETYPE_ASCII;

    if (layout->target > layout->column) {
        owe(machine, ' ');
        layout->column++;
    } else if (can_backspace(machine) && !returns) {
        owe(machine, '\b');
        layout->column--;
    } else {
        /* One more fill stands for the time that a line feed would have given. */
        owe(machine, '\r');
        owe_fill(machine, machine->options->fill + (machine->options->fill > 0));
        layout->column = 0;
    }
}

/* A screen rubs out with backspace, space, backspace, which the layout would reduce to
 * one motion. So a terminal that can backspace is sent each of them as it comes. */
static bool take_motion(struct teletype *machine, struct queue *text)
{
    struct layout *layout = &machine->layout;
    size_t length;
    const char *next = queue_peek(text, &length);

    if (next == NULL || machine->family != TELETYPE_ASCII || !can_backspace(machine) ||
        !layout_is_settled(layout) || layout->target != layout->column)
        return false;
    if (*next == ' ' && layout->column < layout->width)
        layout->target++;
    else if (*next == '\b' && layout->column > 0)
        layout->target--;
    else
        return false;
    queue_take(text, 1);
    move(machine);
    return true;
}

static void take_step(struct teletype *machine, enum step step)
{
    switch (step) {
    case STEP_NEW_LINE:
        owe_new_line(machine);
        layout_new_line(&machine->layout);
        break;
    case STEP_MOVE:
        move(machine);
        break;
    case STEP_PRINT:
        owe(machine, layout_glyph(&machine->layout));
        layout_printed(&machine->layout);
        break;
    case STEP_BELL:
        owe(machine, '\a');
        break;
    case STEP_NONE:
        break;
    }
}

int teletype_owed(struct teletype *machine)
{
    if (machine->owed.length == 0)
        return TELETYPE_NONE;
    const uint8_t byte = buffer_bytes(&machine->owed)[0];
    buffer_consume(&machine->owed, 1);
    return byte;
}

int teletype_print(struct teletype *machine, struct queue *text)
{
    while (machine->owed.length == 0 && !take_motion(machine, text)) {
        const enum step step = layout_step(&machine->layout, text);

        if (step == STEP_NONE)
            break;
        take_step(machine, step);
    }
    return teletype_owed(machine);
}

void teletype_new_line(struct teletype *machine)
{
    owe_new_line(machine);
    machine->layout.column = machine->layout.target = 0;
}

static void echo_glyph(struct teletype *machine, uint32_t glyph)
{
    if (machine->layout.column == machine->layout.width)
        teletype_new_line(machine);
    owe(machine, glyph);
    layout_displace(&machine->layout, 1);
}

void teletype_echo(struct teletype *machine, uint32_t character)
{
    uint32_t glyphs[APPROXIMATION_SIZE];
    const size_t count = approximate(character, can_print, machine, glyphs);
    const int column = machine->layout.column;

    for (size_t i = 0; i < count; i++)
        echo_glyph(machine, glyphs[i]);
    if (character == '\n') {
        teletype_new_line(machine);
    } else if (character == '\a') {
        owe(machine, '\a');
    } else if (character == '\t') {
        for (int i = column % TAB_COLUMNS; i < TAB_COLUMNS; i++)
            echo_glyph(machine, ' ');
    } else if (character == '\b' && can_backspace(machine) && column > 0) {
        owe(machine, '\b');
        layout_displace(&machine->layout, -1);
    }
}

void teletype_follow(struct teletype *machine, uint32_t character)
{
    if (character == '\n')
        layout_displace(&machine->layout, -machine->layout.column);
    else if (character == '\b' && can_backspace(machine))
        layout_displace(&machine->layout, -1);
    else if (!utf8_is_control(character))
        layout_displace(&machine->layout, 1);
}

void teletype_enquire(struct teletype *machine)
{
    owe(machine, ASCII_ENQ);
    machine->shift = TELETYPE_EITHER;
}

bool teletype_is_settled(const struct teletype *machine)
{
    return machine->owed.length == 0 && layout_is_settled(&machine->layout);
}

bool teletype_is_home(const struct teletype *machine)
{
    return machine->owed.length == 0 && layout_is_home(&machine->layout);
}

void teletype_stop(struct teletype *machine)
{
    layout_restart(&machine->layout, machine->layout.column);
    machine->shift = TELETYPE_EITHER; /* a break garbles what is on its way */
}
