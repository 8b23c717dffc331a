#include "terminal/families.h"

const struct alias tmx424_aliases[] = {
    {"tty", "procedure", "tmx424", "TMX 424|RC 4000"},
    {0},
};
