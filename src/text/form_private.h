/* Shared by the files that read a form, and by nobody else. */
#ifndef TEXT_FORM_PRIVATE_H
#define TEXT_FORM_PRIVATE_H

#include "text/form.h"

#define FORM_BLANKS " \t"

enum {
    FORM_SETTING = '@'
};

/* What a field was drawn with, and what the lines that begin with @ have added. */
struct draft {
    char *label;
    struct form_cell *start;
    int width;
    int line; /* that gave it its name */
    char *name;
    char *value;
    int right;
};

struct parser {
    struct form *form;
    struct draft *drafts; /* one for each field */
    int line;
    struct error *error;
};

/* Trims in place. */
char *form_trim(char *text, const char *unwanted);

/* Applies "@LABEL KEY = VALUE" to its draft, and passes over any other line. */
bool form_read_setting(struct parser *parser, char *text);
void form_free_draft(struct draft *draft);

#endif
