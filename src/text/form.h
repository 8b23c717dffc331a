/* A form, as drawn in a text file: see fepd-form(5). */
#ifndef TEXT_FORM_H
#define TEXT_FORM_H

#include <stdint.h>

#include "util/buffer.h"
#include "util/error.h"

/* Stands for a secret wherever it is not to be seen. */
#define FORM_SECRET "(secret)"

enum {
    FORM_SIZE_LIMIT = 64 * 1024,
    FORM_ROW_LIMIT = 1000,
    FORM_FIELD_LIMIT = 1000,
};

enum form_role {
    FORM_TEXT,        /* protected; `character` is Unicode */
    FORM_FIELD_START, /* a field's delimiters each take a place on the screen */
    FORM_RIGHT_FIELD_START,
    FORM_FIELD, /* the operator's; `character` is what it holds at first */
    FORM_FIELD_END,
    FORM_REVERSE, /* each highlight takes a place too, */
    FORM_BLINK,
    FORM_BLANK,
    FORM_PLAIN, /* and so does its end */
};

struct form_cell {
    enum form_role role;
    uint32_t character;
};

struct form_row {
    struct form_cell *cells;
    int width;
    int line; /* in the file, for messages */
};

struct form_field {
    char *name;
    int width;
    bool secret; /* it stands between a FORM_BLANK and a FORM_PLAIN */
};

struct form {
    struct form_row *rows;
    int row_count;
    struct form_field *fields; /* in the order of the screen */
    int field_count;
};

/* Reads UTF-8 with \n for a line end. The error is "LINE: cause". */
bool form_parse(struct form *form, const char *text, size_t length,
                struct error *error);
void form_free(struct form *form);

/* `values` is UTF-8: the fields end to end, each at its full width, though the last
 * may be cut short or missing. Adds a line "name=value" for every field, trimmed;
 * a secret one's is "~name=value". */
void form_reply(const struct form *form, const char *values, size_t length,
                struct buffer *lines);

/* One line of a reply. */
struct form_answer {
    const char *name;
    size_t name_length;
    const char *value;
    size_t value_length;
    bool secret;
};

/* Moves *lines past the answer; false at the end. */
bool form_next_answer(const char **lines, const char *end, struct form_answer *answer);
/* Adds a reply without its secrets. */
void form_censor(const char *lines, size_t length, struct buffer *text);
/* Adds the rows as the operator first sees them, with brackets for delimiters. */
void form_picture(const struct form *form, struct buffer *text);
/* The same from a form's file. It adds nothing if that is no form. */
void form_picture_file(const char *file, size_t length, struct buffer *text);

#endif
