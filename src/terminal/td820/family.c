#include "terminal/families.h"
#include "terminal/td820/line/procedures.h"

const struct discipline *const td820_disciplines[] = {
    &burroughs_multipoint, &burroughs_dedicated,     &burroughs_switched,
    &ibm2260_discipline,   &td820_bisync_discipline, NULL,
};
