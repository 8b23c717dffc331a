#include "terminal/families.h"

const struct alias ibm3270_aliases[] = {
    {"3270", NULL, NULL, "IBM 3270|3271|IBM 3271|3277|IBM 3277"},
    {"3270", "procedure", "bsc", "bisync"},
    {0},
};
