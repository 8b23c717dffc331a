#include "terminal/ibm3270/fields.h"

#include "code/ebcdic.h"

void ibm3270_fields_init(struct ibm3270_fields *fields, int rows, int columns)
{
    *fields = (struct ibm3270_fields){.size = rows * columns, .columns = columns};
}

void ibm3270_fields_erase(struct ibm3270_fields *fields)
{
    *fields = (struct ibm3270_fields){.size = fields->size, .columns = fields->columns};
}

static int after(const struct ibm3270_fields *fields, int address)
{
    return (address + 1) % fields->size;
}

static bool is_unprotected(uint8_t attribute)
{
    return attribute != 0 && (attribute & IBM3270_PROTECTED) == 0;
}

/* The start of the next unprotected field, or 0 if the screen ends first. */
static int tab_from(const struct ibm3270_fields *fields, int address)
{
    for (; address < fields->size; address++)
        if (is_unprotected(fields->attributes[address]))
            return after(fields, address);
    return 0;
}

/* Where PT goes in s3270. It passes over a field with no room in it, and stays at the
 * start of the only one that has any. */
static int tab_stop(const struct ibm3270_fields *fields)
{
    int at = fields->address;

    if (is_unprotected(fields->attributes[at]))
        return after(fields, at);
    do {
        const int start = after(fields, at);

        if (is_unprotected(fields->attributes[at]) && fields->attributes[start] == 0)
            return start < fields->address ? 0 : start;
        at = start;
    } while (at != fields->address);
    return 0;
}

static enum ibm3270_tab tab_after(const struct ibm3270_fields *fields,
                                  struct ibm3270_order order)
{
    if (order.kind == IBM3270_DATA && !order.is_format)
        return IBM3270_TAB_ERASES;
    if (order.kind != IBM3270_PT || is_unprotected(fields->attributes[fields->address]))
        return IBM3270_TAB_MOVES;
    if (fields->tab == IBM3270_TAB_ERASES && tab_stop(fields) != 0)
        return IBM3270_TAB_MOVES;
    return fields->tab == IBM3270_TAB_MOVES ? IBM3270_TAB_MOVES : IBM3270_TAB_GOES_ON;
}

void ibm3270_fields_command(struct ibm3270_fields *fields, enum ibm3270_code code)
{
    if (code == IBM3270_CODE_ERASE_WRITE)
        ibm3270_fields_erase(fields);
    if (code == IBM3270_CODE_ERASE_UNPROTECTED)
        fields->cursor = tab_from(fields, 0);
    fields->address = fields->cursor;
    fields->tab = IBM3270_TAB_MOVES;
}

static void store(struct ibm3270_fields *fields, uint8_t attribute)
{
    fields->attributes[fields->address] = attribute;
    fields->address = after(fields, fields->address);
}

void ibm3270_fields_order(struct ibm3270_fields *fields, struct ibm3270_order order)
{
    const uint8_t attribute = fields->attributes[fields->address];

    fields->tab = tab_after(fields, order);
    switch (order.kind) {
    case IBM3270_DATA:
        store(fields, 0);
        break;
    case IBM3270_SF:
        store(fields, ebcdic_six_bit(order.code));
        break;
    case IBM3270_MF:
        if (attribute != 0)
            store(fields, order.code != 0 ? order.code : attribute);
        break;
    case IBM3270_RA:
        do
            store(fields, 0);
        while (fields->address != order.address % fields->size);
        break;
    case IBM3270_SBA:
    case IBM3270_EUA:
        fields->address = order.address % fields->size;
        break;
    case IBM3270_PT:
        fields->address = tab_stop(fields);
        break;
    case IBM3270_IC:
        fields->cursor = fields->address;
        break;
    case IBM3270_IGNORED:
        break;
    }
}

bool ibm3270_fields_refuse(const struct ibm3270_fields *fields,
                           struct ibm3270_order order)
{
    return order.address >= fields->size;
}

/* Whether every kind of display does the same at this PT. */
static bool tab_is_plain(const struct ibm3270_fields *fields)
{
    return tab_stop(fields) == tab_from(fields, fields->address) &&
           (fields->tab == IBM3270_TAB_MOVES ||
            (fields->tab == IBM3270_TAB_ERASES && fields->address != 0));
}

static void spell_out_tab(const struct ibm3270_fields *fields, struct buffer *text)
{
    const int stop = tab_stop(fields);
    int end = fields->address;

    while (fields->tab != IBM3270_TAB_MOVES && end != stop &&
           fields->attributes[end] == 0)
        end = after(fields, end);
    if (end != fields->address)
        ibm3270_order_add(text, (struct ibm3270_order){IBM3270_RA, .address = end});
    ibm3270_order_add(text, (struct ibm3270_order){IBM3270_SBA, .address = stop});
}

/* SBA keeps the field's modified tag, which the operator may have set. */
static struct ibm3270_order modification(const struct ibm3270_fields *fields,
                                         uint8_t attribute)
{
    if (fields->attributes[fields->address] == 0)
        return (struct ibm3270_order){.kind = IBM3270_IGNORED};
    if (attribute == 0)
        return (struct ibm3270_order){IBM3270_SBA,
                                      .address = after(fields, fields->address)};
    return (struct ibm3270_order){IBM3270_SF, .code = attribute};
}

void ibm3270_fields_reduce(const struct ibm3270_fields *fields,
                           struct ibm3270_order order, enum ibm3270_tab *device,
                           struct buffer *text)
{
    if (order.kind == IBM3270_MF)
        order = modification(fields, order.code);
    if (order.kind == IBM3270_PT && (*device != fields->tab || !tab_is_plain(fields))) {
        spell_out_tab(fields, text);
        *device = IBM3270_TAB_MOVES;
    } else if (order.kind != IBM3270_IGNORED) {
        ibm3270_order_add(text, order);
        /* To s3270 a format control is an order, but to a 3277 it may be text. */
        *device = order.is_format ? IBM3270_TAB_ERASES : tab_after(fields, order);
    }
}

void ibm3270_fields_input(struct ibm3270_fields *fields, const uint8_t *record,
                          size_t length)
{
    if (length > 0 && record[0] == IBM3270_AID_CLEAR)
        ibm3270_fields_erase(fields);
    else if (length >= IBM3270_READ_HEADING)
        fields->cursor = ibm3270_address(record + 1) % fields->size;
}

static bool hides(uint8_t attribute)
{
    return (attribute & IBM3270_HIDDEN) == IBM3270_HIDDEN;
}

bool ibm3270_fields_hide_any(const struct ibm3270_fields *fields)
{
    for (int i = 0; i < fields->size; i++)
        if (hides(fields->attributes[i]))
            return true;
    return false;
}

/* The last field wraps round to the first, so the screen is gone through twice. */
static void find_hidden(const struct ibm3270_fields *fields, bool hidden[])
{
    bool hiding = false;

    for (int i = 0; i < 2 * fields->size; i++) {
        if (fields->attributes[i % fields->size] != 0)
            hiding = hides(fields->attributes[i % fields->size]);
        hidden[i % fields->size] = hiding;
    }
}

static void add_row(const uint8_t *cells, int length, struct buffer *words)
{
    while (length > 0 && cells[length - 1] <= EBCDIC_SPACE)
        length--;
    for (int i = 0; i < length; i++)
        ibm3270_add_character(words, cells[i]);
    if (length > 0)
        buffer_add_byte(words, '\n');
}

static void follow_write(struct ibm3270_fields *fields, const uint8_t *record,
                         size_t length, uint8_t cells[])
{
    for (size_t at = 2; at < length;) {
        struct ibm3270_order order;
        int address = fields->address;

        at += ibm3270_order_parse(record + at, length - at, &order);
        if (ibm3270_fields_refuse(fields, order))
            return;
        ibm3270_fields_order(fields, order);
        if (order.kind == IBM3270_DATA || order.kind == IBM3270_RA)
            do
                cells[address] = order.code;
            while ((address = after(fields, address)) != fields->address);
    }
}

void ibm3270_fields_output(struct ibm3270_fields *fields, const uint8_t *record,
                           size_t length, struct buffer *words)
{
    const enum ibm3270_code code = ibm3270_remote_code(record[0]);
    uint8_t cells[IBM3270_MOST_CELLS] = {0};
    bool hidden[IBM3270_MOST_CELLS] = {0};

    ibm3270_fields_command(fields, code);
    if (code != IBM3270_CODE_WRITE && code != IBM3270_CODE_ERASE_WRITE)
        return;
    follow_write(fields, record, length, cells);
    find_hidden(fields, hidden);
    for (int i = 0; i < fields->size; i++)
        if (hidden[i] || fields->attributes[i] != 0)
            cells[i] = 0;
    for (int i = 0; i < fields->size; i += fields->columns)
        add_row(cells + i, fields->columns, words);
}

void ibm3270_fields_typed(const struct ibm3270_fields *fields, const uint8_t *record,
                          size_t length, struct buffer *words)
{
    bool hidden[IBM3270_MOST_CELLS] = {0};
    bool spoken = false;
    bool gap = false;
    bool hiding = false;
    int address = 0;

    find_hidden(fields, hidden);
    for (size_t at = IBM3270_READ_HEADING; at < length;) {
        struct ibm3270_order order;

        at += ibm3270_order_parse(record + at, length - at, &order);
        if (order.kind != IBM3270_DATA || order.code <= EBCDIC_SPACE) {
            gap = spoken;
            hiding &= order.kind == IBM3270_DATA;
        } else if (!hiding) {
            buffer_add_text(words, gap ? " " : "");
            hiding = hidden[address];
            if (hiding)
                buffer_add_text(words, "(hidden)");
            else
                ibm3270_add_character(words, order.code);
            spoken = true;
            gap = false;
        }
        address =
            (order.kind == IBM3270_SBA ? order.address : address + 1) % fields->size;
    }
}
