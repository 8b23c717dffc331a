/* Every kind of simulated terminal. */
#include "terminal/ibm3270/sim/cluster.h"
#include "terminal/selectric/sim/ibm2740.h"
#include "terminal/selectric/sim/ibm2741.h"
#include "terminal/td820/sim/td820.h"
#include "terminal/teleprinter/sim/teleprinter.h"

const struct sim_type *const sim_types[] = {
    &sim_2741, &sim_5100, &sim_2740, &sim_3270, &sim_td820, &sim_tty, NULL,
};

const struct sim_type *sim_type_find(const char *name, struct error *error)
{
    const char *names[COUNT(sim_types)] = {NULL};
    int place;

    for (size_t i = 0; sim_types[i] != NULL; i++)
        names[i] = sim_types[i]->name;
    return setting_choose("terminal", name, names, &place, error) ? sim_types[place]
                                                                  : NULL;
}
