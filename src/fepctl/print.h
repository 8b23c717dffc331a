/* Output in which no text from fepd can act as a control character. */
#ifndef FEPCTL_PRINT_H
#define FEPCTL_PRINT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

#include "util/buffer.h"

/* Prints one line. */
void print_line(FILE *file, const char *format, ...) PRINTF_LIKE(2, 3);
/* One line of a history or trace. */
void print_traffic(const char *stamp, const char *label, const json_t *value);
/* In ASCII, and on one line unless `indented`. */
void print_json(const json_t *value, bool indented);

/* Adds a string, escaped but for its tabs, or an integer; for anything else, "-". */
void print_add_value(struct buffer *text, const json_t *value);
/* A member that is a string; NULL if there is none. */
const char *print_member(const json_t *object, const char *key);
/* A member that is an integer; 0 if there is none. */
long long print_count(const json_t *object, const char *key);

struct stamp {
    char text[64];
};

/* A member that is a time, as a local date and time. */
struct stamp print_stamp(const json_t *object, const char *key);

/* One line on standard error, if that is a terminal and the part reports progress. */
void print_progress(const json_t *part);
/* Before anything else is printed. */
void print_erase_progress(void);

#endif
