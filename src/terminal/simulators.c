/* The simulators' half of table.h, in a file that fepd does not link. */
#include <assert.h>

#include "sim/sim.h"
#include "terminal/families.h"
#include "terminal/table.h"

#define SIMULATORS(disciplines, simulators, aliases) simulators,

const struct sim_type *const no_simulators[] = {NULL};

/* Those that are known by a number come before those with a name. */
const struct sim_type *sim_type_at(size_t place)
{
    static const struct sim_type *const *const lists[] = {FAMILIES(SIMULATORS)};

    for (int named = 0; named <= 1; named++)
        for (size_t i = 0; i < COUNT(lists); i++)
            for (const struct sim_type *const *row = lists[i]; *row != NULL; row++)
                if (((*row)->name[0] > '9') == named && place-- == 0)
                    return *row;
    return NULL;
}

const struct sim_type *sim_type_find(const char *name, struct error *error)
{
    const char *names[CHOICE_LIMIT + 1] = {0};
    int place;

    for (size_t i = 0; sim_type_at(i) != NULL; i++) {
        assert(i < CHOICE_LIMIT);
        names[i] = sim_type_at(i)->name;
    }
    return setting_choose("terminal", name, names, &place, error)
               ? sim_type_at((size_t)place)
               : NULL;
}
