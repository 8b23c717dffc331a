#include "fepctl/input.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static bool read_up_to(FILE *file, size_t limit, struct buffer *bytes)
{
    char block[BUFSIZ];

    while (bytes->length <= limit && !feof(file) && !ferror(file))
        buffer_add(bytes, block, fread(block, 1, sizeof block, file));
    return !ferror(file);
}

bool input_read(const char *path, size_t limit, struct buffer *bytes,
                struct error *error)
{
    const bool is_standard = strcmp(path, "-") == 0;
    FILE *file = is_standard ? stdin : fopen(path, "rb");
    const bool read = file != NULL && read_up_to(file, limit, bytes);

    if (!read)
        error_set(error, "cannot read %s: %s", is_standard ? "standard input" : path,
                  strerror(errno));
    if (file != NULL && !is_standard)
        fclose(file);
    return read;
}
