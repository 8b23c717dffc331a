#include "text/vt_scanner.h"

#include <stdlib.h>
#include <string.h>

#include "code/ascii.h"
#include "util/utf8.h"

enum {
    MOST_PARAMETERS = 15,
    MOST_DIGITS = 4,
};

/* DEC's private modes. */
enum {
    MODE_CURSOR_KEYS = 1,
    MODE_WRAP = 7,
    MODE_OLD_ALTERNATE = 47,
    MODE_ALTERNATE = 1047,
    MODE_SAVING_ALTERNATE = 1049,
};

static enum vt_token replace(struct vt_scanner *scanner, const char *text,
                             enum vt_token token)
{
    scanner->length = strlen(text);
    memcpy(scanner->text, text, scanner->length + 1);
    return token;
}

static bool are_modest(const char *parameters, size_t length)
{
    int count = 1;
    int digits = 0;

    if (strspn(parameters, "0123456789;") != length)
        return false;
    for (size_t i = 0; i < length; i++) {
        count += parameters[i] == ';';
        digits = parameters[i] == ';' ? 0 : digits + 1;
        if (count > MOST_PARAMETERS || digits > MOST_DIGITS)
            return false;
    }
    return true;
}

static enum vt_token set_modes(struct vt_scanner *scanner, char *list, bool on)
{
    const bool was_alternate = scanner->alternate_screen;
    bool wrap = false;

    do {
        const long mode = strtol(list, &list, 10);

        if (mode == MODE_CURSOR_KEYS)
            scanner->application_keys = on;
        if (mode == MODE_OLD_ALTERNATE || mode == MODE_ALTERNATE ||
            mode == MODE_SAVING_ALTERNATE)
            scanner->alternate_screen = on;
        wrap |= mode == MODE_WRAP;
    } while (*list++ == ';');

    if (scanner->alternate_screen != was_alternate)
        return on ? replace(scanner, "\033[H\033[2J", VT_TAKEOVER) : VT_RELEASE;
    if (wrap)
        return replace(scanner, on ? "\033[?7h" : "\033[?7l", VT_SEQUENCE);
    return VT_NOTHING;
}

static enum vt_token end_csi(struct vt_scanner *scanner, char final)
{
    char *parameters = scanner->text + strlen("\033[");
    const bool is_private = *parameters == '?';

    parameters += is_private;
    if (!are_modest(parameters, strlen(parameters) - 1))
        return VT_NOTHING;
    if (is_private)
        return strchr("hl", final) ? set_modes(scanner, parameters, final == 'h')
                                   : VT_NOTHING;
    if (strchr("Hfd", final) != NULL)
        return VT_TAKEOVER;
    return strchr("@ABCDEFGIJKLMPSTXZ`ghlmr", final) ? VT_SEQUENCE : VT_NOTHING;
}

static enum vt_token end_escape(struct vt_scanner *scanner, char final)
{
    if (scanner->length > 2)
        return scanner->length == 3 && strchr("()", scanner->text[1]) ? VT_SEQUENCE
                                                                      : VT_NOTHING;
    if (final == 'c') {
        *scanner = (struct vt_scanner){0};
        return VT_RELEASE;
    }
    if (final == '[')
        scanner->state = VT_IN_CSI;
    else if (strchr("]PX^_k", final) != NULL)
        scanner->state = VT_IN_STRING;
    return strchr("78DEHM", final) ? VT_SEQUENCE : VT_NOTHING;
}

static enum vt_token continue_sequence(struct vt_scanner *scanner, char code)
{
    const bool is_csi = scanner->state == VT_IN_CSI;
    const bool fits = scanner->length + 1 < sizeof scanner->text;

    if (fits) {
        scanner->text[scanner->length++] = code;
        scanner->text[scanner->length] = '\0';
    }
    if (code < (is_csi ? '@' : '0'))
        return VT_NOTHING;
    scanner->state = VT_IN_TEXT;
    if (!fits)
        return VT_NOTHING;
    return is_csi ? end_csi(scanner, code) : end_escape(scanner, code);
}

enum vt_token vt_scan(struct vt_scanner *scanner, uint32_t character)
{
    if (character == ASCII_ESC) {
        scanner->state = VT_IN_ESCAPE;
        return replace(scanner, "\033", VT_NOTHING);
    }
    if (character == ASCII_CAN || character == ASCII_SUB) {
        scanner->state = VT_IN_TEXT;
        return VT_NOTHING;
    }
    if (scanner->state == VT_IN_STRING) {
        /* A line end too, so that a string which never ends hides little. */
        if (character == '\a' || character == '\n')
            scanner->state = VT_IN_TEXT;
        return VT_NOTHING;
    }
    if (character < ' ')
        return character != 0 ? VT_CHARACTER : VT_NOTHING;
    if (utf8_is_control(character) || utf8_is_combining(character))
        return VT_NOTHING;
    if (scanner->state != VT_IN_TEXT && character <= '~')
        return continue_sequence(scanner, (char)character);
    scanner->state = VT_IN_TEXT;
    return VT_CHARACTER;
}

bool vt_scanner_is_held(const struct vt_scanner *scanner)
{
    return scanner->alternate_screen || scanner->application_keys;
}
