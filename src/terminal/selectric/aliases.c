#include "terminal/families.h"

const struct alias selectric_aliases[] = {
    {"2741", NULL, NULL, "IBM 2741|selectric|IBM selectric"},
    {"2740", NULL, NULL, "IBM 2740|2740-1|IBM 2740-1"},
    {"5100", NULL, NULL, "IBM 5100"},
    {"2741", "code", "ebcd", "PTTC/EBCD"},
    {"2741", "code", "bcd", "PTTC/BCD"},
    {"2740", "code", "ebcd", "PTTC/EBCD"},
    {"2740", "code", "bcd", "PTTC/BCD"},
    {0},
};
