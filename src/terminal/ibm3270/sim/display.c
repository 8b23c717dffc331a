#include "terminal/ibm3270/sim/display.h"

#include <string.h>

#include "code/ebcdic.h"
#include "util/utf8.h"

enum write_control {
    RESET_MODIFIED = 0x01,
    RESTORE_KEYBOARD = 0x02,
    SOUND_ALARM = 0x04,
};

enum {
    SIX_BITS = 0x3F,
    FIRST_GRAPHIC = 0x40,
};

/* A write in progress. */
struct writer {
    struct i3277 *display;
    struct sim *sim;
    bool after_character;
    struct buffer text; /* the characters since the last order */
};

int i3277_field(const struct i3277 *display, int address)
{
    for (int back = 0; back < I3277_SIZE; back++)
        if (display->cells[i3277_wrap(address - back)].is_attribute)
            return i3277_wrap(address - back);
    return -1;
}

static uint8_t attribute_at(const struct i3277 *display, int address)
{
    const int field = i3277_field(display, address);

    return field < 0 ? 0 : display->cells[field].code;
}

bool i3277_is_open(const struct i3277 *display, int address)
{
    return !display->cells[address].is_attribute &&
           (attribute_at(display, address) & I3277_PROTECTED) == 0;
}

bool i3277_is_dark(const struct i3277 *display, int address)
{
    return (attribute_at(display, address) & I3277_DARK) == I3277_DARK;
}

int i3277_next_field(const struct i3277 *display, int from, int step)
{
    for (int distance = 1; distance <= I3277_SIZE; distance++) {
        const int start = i3277_wrap(from + step * distance);

        if (display->cells[i3277_wrap(start - 1)].is_attribute &&
            i3277_is_open(display, start))
            return start;
    }
    return 0;
}

void i3277_add_address(struct buffer *record, int address)
{
    buffer_add_byte(record, ebcdic_six_bit((unsigned)address >> 6));
    buffer_add_byte(record, ebcdic_six_bit((unsigned)address));
}

void i3277_erase(struct i3277 *display)
{
    memset(display->cells, 0, sizeof display->cells);
    display->cursor = display->address = 0;
}

/* Goes right round if `stop` is where it starts. */
static void erase_to(struct i3277 *display, int stop)
{
    uint8_t attribute = attribute_at(display, display->address);

    do {
        struct i3277_cell *cell = &display->cells[display->address];

        if (cell->is_attribute)
            attribute = cell->code;
        else if ((attribute & I3277_PROTECTED) == 0)
            cell->code = 0;
        display->address = i3277_wrap(display->address + 1);
    } while (display->address != stop);
}

/* Fields with any of the `spared` bits keep their tags. */
static void reset_modified(struct i3277 *display, uint8_t spared)
{
    for (struct i3277_cell *cell = display->cells; cell < display->cells + I3277_SIZE;
         cell++)
        if (cell->is_attribute && (cell->code & spared) == 0)
            cell->code &= (uint8_t)~I3277_MODIFIED;
}

/* After the first unprotected attribute from there to the end of the screen, or 0. */
static int next_unprotected(const struct i3277 *display, int from)
{
    for (int at = from; at < I3277_SIZE; at++)
        if (display->cells[at].is_attribute &&
            (display->cells[at].code & I3277_PROTECTED) == 0)
            return i3277_wrap(at + 1);
    return 0;
}

void i3277_erase_unprotected(struct i3277 *display)
{
    erase_to(display, display->address);
    reset_modified(display, I3277_PROTECTED);
    display->address = display->cursor = next_unprotected(display, 0);
    display->aid = I3277_NO_AID;
}

static void store(struct i3277 *display, uint8_t code, bool is_attribute)
{
    display->cells[display->address] = (struct i3277_cell){code, is_attribute};
    display->address = i3277_wrap(display->address + 1);
}

static void program_tab(struct i3277 *display, bool erases)
{
    for (int at = display->address;
         erases && at < I3277_SIZE && !display->cells[at].is_attribute; at++)
        display->cells[at].code = 0;
    display->address = next_unprotected(display, display->address);
}

static uint32_t glyph(const struct i3277 *display, uint8_t code)
{
    if (!ebcdic_is_graphic(code))
        return ' ';
    return display->is_ascii ? ebcdic_to_ascii(code) : ebcdic_to_unicode(code);
}

/* Each run of visible characters is a line of the station's record. */
static void end_run(struct writer *writer)
{
    if (writer->text.length > 0 &&
        !i3277_is_dark(writer->display, writer->display->address - 1)) {
        buffer_add_byte(&writer->text, '\n');
        sim_record_message(writer->sim, &writer->text);
    }
    buffer_clear(&writer->text);
}

/* 0 for a character. */
static size_t order_size(uint8_t code)
{
    static const uint8_t sizes[FIRST_GRAPHIC] = {
        [I3277_PROGRAM_TAB] = 1, [I3277_INSERT_CURSOR] = 1, [I3277_START_FIELD] = 2,
        [I3277_SET_ADDRESS] = 3, [I3277_ERASE_TO] = 3,      [I3277_REPEAT_TO] = 4,
    };

    return code < FIRST_GRAPHIC ? sizes[code] : 0;
}

/* Below the graphics it stores only NUL, FF, NL, EM, DUP and FM. */
static bool check_character(struct sim *sim, uint8_t code)
{
    static const uint8_t controls[] = {0x00, 0x0C, 0x15, 0x19, 0x1C, 0x1E};

    if (code >= FIRST_GRAPHIC || memchr(controls, code, sizeof controls) != NULL)
        return true;
    sim_complain(sim, "%02X is neither an order nor a character of a 3277", code);
    return false;
}

static bool obey_addressed(struct writer *writer, const uint8_t *order)
{
    struct i3277 *display = writer->display;
    const int address = (order[1] & SIX_BITS) << 6 | (order[2] & SIX_BITS);

    if (order[1] < FIRST_GRAPHIC || address >= I3277_SIZE) {
        sim_complain(writer->sim, "%02X %02X is not an address on a screen of 24 by 80",
                     order[1], order[2]);
        return false;
    }
    if (order[0] == I3277_ERASE_TO) {
        erase_to(display, address);
    } else if (order[0] == I3277_REPEAT_TO) {
        if (!check_character(writer->sim, order[3]))
            return false;
        do
            store(display, order[3], false);
        while (display->address != address);
    }
    display->address = address;
    return true;
}

static bool obey(struct writer *writer, const uint8_t *order, size_t left)
{
    struct i3277 *display = writer->display;

    end_run(writer);
    if (order_size(order[0]) > left) {
        sim_complain(writer->sim, "the block ends inside order %02X", order[0]);
        return false;
    }
    if (order[0] == I3277_START_FIELD)
        store(display, order[1], true);
    else if (order[0] == I3277_INSERT_CURSOR)
        display->cursor = display->address;
    else if (order[0] == I3277_PROGRAM_TAB)
        program_tab(display, writer->after_character);
    else
        return obey_addressed(writer, order);
    return true;
}

static bool write_character(struct writer *writer, uint8_t code)
{
    if (!check_character(writer->sim, code))
        return false;
    store(writer->display, code, false);
    utf8_add(&writer->text, glyph(writer->display, code));
    return true;
}

bool i3277_write(struct i3277 *display, struct sim *sim, const uint8_t *bytes,
                 size_t length)
{
    struct writer writer = {.display = display, .sim = sim};
    const uint8_t control = length > 0 ? bytes[0] : 0;
    bool good = true;

    if (control & RESET_MODIFIED)
        reset_modified(display, 0);
    for (size_t at = 1; good && at < length;) {
        const size_t size = order_size(bytes[at]);

        good = size > 0 ? obey(&writer, bytes + at, length - at)
                        : write_character(&writer, bytes[at]);
        writer.after_character = size == 0;
        at += GREATER(size, 1);
    }
    end_run(&writer);
    buffer_free(&writer.text);
    if (good && (control & RESTORE_KEYBOARD))
        display->aid = I3277_NO_AID;
    if (good && (control & SOUND_ALARM))
        sim->bells++;
    return good;
}

/* As far as the next field, without the nulls. */
static void add_contents(const struct i3277 *display, int start, struct buffer *record)
{
    for (int i = 0; i < I3277_SIZE; i++) {
        const struct i3277_cell cell = display->cells[i3277_wrap(start + i)];

        if (cell.is_attribute)
            return;
        if (cell.code != 0)
            buffer_add_byte(record, cell.code);
    }
}

void i3277_read_modified(const struct i3277 *display, struct buffer *record)
{
    buffer_add_byte(record, display->aid);
    if (display->aid >= I3277_PA3 && display->aid <= I3277_PA2)
        return; /* the short read of Clear and the PA keys */
    i3277_add_address(record, display->cursor);
    if (i3277_field(display, 0) < 0)
        add_contents(display, 0, record);
    for (int at = 0; at < I3277_SIZE; at++) {
        if (display->cells[at].is_attribute &&
            (display->cells[at].code & I3277_MODIFIED)) {
            buffer_add_byte(record, I3277_SET_ADDRESS);
            i3277_add_address(record, i3277_wrap(at + 1));
            add_contents(display, at + 1, record);
        }
    }
}

void i3277_read_buffer(const struct i3277 *display, struct buffer *record)
{
    buffer_add_byte(record, display->aid);
    i3277_add_address(record, display->cursor);
    for (int at = 0; at < I3277_SIZE; at++) {
        if (display->cells[at].is_attribute) {
            buffer_add_byte(record, I3277_START_FIELD);
            buffer_add_byte(record, ebcdic_six_bit(display->cells[at].code));
        } else {
            buffer_add_byte(record, display->cells[at].code);
        }
    }
}

void i3277_show(const struct i3277 *display, struct view *view)
{
    struct cell cells[I3277_SIZE] = {0};
    int intensity = attribute_at(display, 0) & I3277_DARK;

    for (int at = 0; at < I3277_SIZE; at++) {
        const struct i3277_cell cell = display->cells[at];

        if (cell.is_attribute)
            intensity = cell.code & I3277_DARK;
        else if (intensity != I3277_DARK)
            cells[at] = (struct cell){glyph(display, cell.code),
                                      intensity == I3277_BRIGHT ? HIGHLIGHT_BOLD : 0};
    }
    view_show_screen(view, cells, I3277_ROWS, I3277_COLUMNS, display->cursor);
}
