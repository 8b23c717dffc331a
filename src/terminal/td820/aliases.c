#include "terminal/families.h"

const struct alias td820_aliases[] = {
    {"td820", NULL, NULL, "Burroughs|Burroughs TD820"},
    {"td820", "model", "td821", "TD821|Burroughs TD821"},
    {"td820", "model", "td822", "TD822|Burroughs TD822"},
    {"td820", "model", "td823", "TD823|Burroughs TD823"},
    {"td820", "model", "td824", "TD824|Burroughs TD824"},
    {"td820", "procedure", "bsc", "bisync"},
    {0},
};
