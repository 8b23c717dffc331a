#include "fepterm/keys.h"

#include <curses.h>
#include <string.h>

enum {
    HELP_COLUMNS = 2,
    HELP_WIDTH = 40,
};

static const struct {
    const char *label;
    unsigned key;
    bool function;
} labels[] = {
    {"Enter", '\n', false},     {"Tab", '\t', false},
    {"Backspace", '\b', false}, {"Shift-Tab", KEY_BTAB, true},
    {"Up", KEY_UP, true},       {"Down", KEY_DOWN, true},
    {"Left", KEY_LEFT, true},   {"Right", KEY_RIGHT, true},
    {"Home", KEY_HOME, true},   {"Insert", KEY_IC, true},
    {"Delete", KEY_DC, true},   {"PgUp", KEY_PPAGE, true},
    {"PgDn", KEY_NPAGE, true},
};

static bool has_label(const char *label, unsigned pressed, bool function)
{
    char numbered[sizeof "F4294967295"];

    for (size_t i = 0; i < COUNT(labels); i++)
        if (labels[i].key == pressed && labels[i].function == function)
            return strcmp(labels[i].label, label) == 0;
    snprintf(numbered, sizeof numbered, "F%u", pressed - KEY_F0);
    return function && strcmp(numbered, label) == 0;
}

/* Where a terminal's keys have no labels, they are F1, F2 and so on. */
const struct sim_key *keys_find(const struct sim_type *type, unsigned pressed,
                                bool function)
{
    for (const struct sim_key *key = type->keys; key->name != NULL; key++) {
        if ((key->label != NULL && has_label(key->label, pressed, function)) ||
            (type->keys[0].label == NULL && function &&
             pressed == KEY_F(1 + (key - type->keys))) ||
            (!function && key->letter != 0 && key->letter == (int)pressed + '@'))
            return key;
    }
    return NULL;
}

static void draw_entry(int place, const char *label, char letter, const char *help)
{
    move(2 + place / HELP_COLUMNS, 1 + place % HELP_COLUMNS * HELP_WIDTH);
    attrset(A_BOLD);
    printw("%-10s%c%c  ", label != NULL ? label : "", letter != 0 ? '^' : ' ',
           letter != 0 ? letter : ' ');
    attrset(A_NORMAL);
    addstr(help);
}

void keys_draw_help(const struct sim *sim)
{
    const struct sim_type *type = sim->type;
    int place = 0;

    attrset(A_NORMAL);
    mvprintw(0, 1, "The keys of a %s. Press any key to go back.", type->name);
    for (const struct sim_key *key = type->keys; key->name != NULL; key++)
        if (key->help != NULL)
            draw_entry(place++, key->label, key->letter, key->help);
    if (sim->rows > 0)
        draw_entry(place++, "Arrows", 0, "move the cursor");
    draw_entry(place++, NULL, 'N', "next station");
    draw_entry(place++, NULL, 'U', "forget type-ahead");
    draw_entry(place, NULL, 'Q', "quit");
}
