#include "transport/sysfs.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

const char *sysfs_root(void)
{
    const char *given = getenv("FEPD_SYSROOT");

    return given != NULL ? given : "";
}

struct sysfs_line sysfs_read(const char *format, ...)
{
    struct sysfs_line line = {""};
    va_list arguments;

    va_start(arguments, format);
    char *name = xvasprintf(format, arguments);
    va_end(arguments);
    char *path = xasprintf("%s%s", sysfs_root(), name);
    FILE *file = fopen(path, "re");

    if (file != NULL) {
        if (fgets(line.text, sizeof line.text, file) == NULL)
            line.text[0] = '\0';
        fclose(file);
    }
    line.text[strcspn(line.text, "\n")] = '\0';
    free(path);
    free(name);
    return line;
}
