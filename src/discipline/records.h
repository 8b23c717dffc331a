/* How a family reads ORIGIN_RECORD. `screen` is what it knows of the fields there. */
#ifndef DISCIPLINE_RECORDS_H
#define DISCIPLINE_RECORDS_H

#include <stdbool.h>

#include "util/buffer.h"

struct record_format {
    void *(*new_screen)(int rows, int columns); /* free it */
    void (*erase)(void *screen);
    /* Follows a host's record, and adds the text that it shows. */
    void (*follow_output)(void *screen, const uint8_t *record, size_t length,
                          struct buffer *text);
    void (*follow_input)(void *screen, const uint8_t *record, size_t length);
    /* Adds a line without its secrets. `screen` is NULL if the fields are not known. */
    void (*describe_input)(const void *screen, const uint8_t *record, size_t length,
                           struct buffer *text);
    bool (*has_hidden_field)(const void *screen);
    /* Whether it would have one after this record from a host. */
    bool (*would_hide_field)(const void *screen, const uint8_t *record, size_t length);
    /* Whether a station's MEMORY_SCREEN says that records are on the screen. */
    bool (*is_remembered)(int64_t memory);

    /* To speak for the terminal to a host. This gives `command` each part that the
     * terminal can take, and returns whether the host asks what the terminal is, which
     * the terminal cannot answer for itself. */
    bool (*unwrap)(const uint8_t *record, size_t length,
                   void (*command)(void *context, const uint8_t *bytes, size_t length),
                   void *context);
    void (*answer_query)(int rows, int columns, struct buffer *record);
    /* Whether the operator has entered a field that holds `word` and nothing else. */
    bool (*enters_word)(const uint8_t *record, size_t length, const char *word);
    char repaint; /* the record by which an operator asks for the screen again */
};

#endif
