/* Prints an array of objects in aligned columns. */
#ifndef FEPCTL_TABLE_H
#define FEPCTL_TABLE_H

#include <jansson.h>
#include <stdbool.h>

#include "util/buffer.h"

struct column {
    const char *heading;
    const char *key;
    bool numeric; /* aligned to the right */
};

void table_add(struct buffer *text, const struct column *columns, size_t count,
               const json_t *rows);
void table_print(const struct column *columns, size_t count, const json_t *rows);

#endif
