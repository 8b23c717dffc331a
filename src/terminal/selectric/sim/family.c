#include "terminal/selectric/sim/typewriter.h"

const struct sim_type *const selectric_simulators[] = {
    &sim_2741,
    &sim_5100,
    &sim_2740,
    NULL,
};
