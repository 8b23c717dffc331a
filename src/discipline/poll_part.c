#include "discipline/poll_part.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/utf8.h"

void poll_finding_set(struct poll_finding *finding, const char *key, const char *value)
{
    struct setting_value *row = finding->keys;

    while (row->key != NULL && strcmp(row->key, key) != 0)
        row++;
    assert(row < finding->keys + POLL_MOST_KEYS);
    *row = (struct setting_value){key, value};
}

void poll_finding_note(struct poll_finding *finding, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *note = xvasprintf(format, arguments);
    va_end(arguments);
    if (strstr(buffer_text(&finding->notes), note) == NULL)
        buffer_printf(&finding->notes, "%s\n", note);
    free(note);
}

void poll_finding_message(struct poll_finding *finding, const char *address,
                          const char *text, size_t length)
{
    while (length > 0 && text[length - 1] == '\n')
        length--;
    if (length == 0)
        return;
    buffer_printf(&finding->messages,
                  "%s%s sent: ", address[0] != '\0' ? "Station " : "The terminal",
                  address);
    utf8_add_escaped(&finding->messages, text, length);
    buffer_add_byte(&finding->messages, '\n');
}

void poll_line_init(struct line_settings *line, const struct discipline *discipline,
                    double speed, const struct setting_value *keys)
{
    struct error error;

    line_settings_init(line, discipline);
    for (; keys->key != NULL; keys++)
        if (!line_settings_set(line, keys->key, keys->value, &error))
            abort();
    line->speed = speed;
}
