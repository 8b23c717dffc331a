#include "terminal/selectric/family.h"

#include "terminal/families.h"

const struct discipline *const selectric_disciplines[] = {
    &ibm2741_discipline, &ibm5100_discipline,       &ibm2740_station_control,
    &ibm2740_contention, &ibm2740_transmit_control, NULL,
};
