#include "io/folders.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "util/alloc.h"

bool folders_make(const char *file, struct error *error)
{
    char *folder = xstrdup(file);
    bool made = true;

    for (char *slash = strchr(folder + strspn(folder, "/"), '/'); made && slash != NULL;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(folder, 0750) != 0 && errno != EEXIST)
            made = error_set(error, "cannot make %s: %s", folder, strerror(errno));
        *slash = '/';
    }
    free(folder);
    return made;
}
