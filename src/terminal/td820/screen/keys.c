#include "terminal/td820/screen/keys.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum {
    NO_NUMBER = -1,
    INTERRUPT = 3,
    REPAINT = 99,
    CONTROL_BITS = 0x1F,
};

/* The codes are those of VT_SCREEN_TERM. A number up to 32 is that ASCII code. */
static const struct key {
    const char *name;
    int number;
    const char *codes;
    const char *application_codes;
} names[] = {
    {"", NO_NUMBER, .codes = ""},        {"INT", INTERRUPT, .codes = ""},
    {"REDRAW", REPAINT, .codes = ""},    {"BS", NO_NUMBER, .codes = "\177"},
    {"TAB", NO_NUMBER, .codes = "\t"},   {"CR", NO_NUMBER, .codes = "\r"},
    {"ESC", NO_NUMBER, .codes = "\033"}, {"SP", NO_NUMBER, .codes = " "},
    {"LT", NO_NUMBER, .codes = "<"},     {"BACKSLASH", NO_NUMBER, .codes = "\\"},
    {"CARET", NO_NUMBER, .codes = "^"},  {"UNDERLINE", NO_NUMBER, .codes = "_"},
    {"UP", 41, "\033[A", "\033OA"},      {"DOWN", 42, "\033[B", "\033OB"},
    {"RIGHT", 43, "\033[C", "\033OC"},   {"LEFT", 44, "\033[D", "\033OD"},
    {"PGUP", 45, .codes = "\033[5~"},    {"PGDN", 46, .codes = "\033[6~"},
    {"HOME", 47, .codes = "\033[1~"},    {"END", 48, .codes = "\033[4~"},
};

static void press(struct td820_keys *keys, const struct key *key)
{
    const bool other = keys->application && key->application_codes != NULL;

    buffer_add_text(&keys->text, other ? key->application_codes : key->codes);
    keys->named = true;
    keys->interrupt |= key->number == INTERRUPT;
    keys->repaint |= key->number == REPAINT;
}

void td820_keys_from_number(struct td820_keys *keys, int number)
{
    keys->named = true;
    for (size_t i = 0; i < COUNT(names); i++)
        if (names[i].number == number) {
            press(keys, &names[i]);
            return;
        }
    if (number <= ' ')
        buffer_add_byte(&keys->text, (uint8_t)number);
}

static bool press_name(struct td820_keys *keys, const char *name, size_t length)
{
    if (length == strlen("C-X") && strncasecmp(name, "C-", 2) == 0 &&
        isalpha((unsigned char)name[2])) {
        td820_keys_from_number(keys, name[2] & CONTROL_BITS);
        return true;
    }
    for (size_t i = 0; i < COUNT(names); i++)
        if (strlen(names[i].name) == length &&
            strncasecmp(name, names[i].name, length) == 0 &&
            (length > 0 || name[1] == '\n')) {
            press(keys, &names[i]);
            return true;
        }
    return false;
}

void td820_keys_from_lines(struct td820_keys *keys, const char *lines)
{
    while (*lines != '\0') {
        const size_t length = *lines == '<' ? strcspn(lines + 1, "<>") : 0;

        if (*lines == '<' && lines[length + 1] == '>' &&
            press_name(keys, lines + 1, length)) {
            lines += length + strlen("<>");
            lines += *lines == '\n';
        } else {
            buffer_add_byte(&keys->text, (uint8_t)*lines++);
        }
    }
}
