#include "discipline/discipline.h"

#include <string.h>

#include "terminal/ibm3270/bisync.h"
#include "terminal/selectric/ibm2740.h"
#include "terminal/selectric/ibm2741.h"
#include "terminal/td820/line/procedures.h"
#include "terminal/teleprinter/direct.h"
#include "terminal/tmx424/driver.h"

const struct discipline *const disciplines[] = {
    &ibm2741_discipline,       &ibm5100_discipline,
    &ibm2740_station_control,  &ibm2740_contention,
    &ibm2740_transmit_control, &burroughs_multipoint,
    &burroughs_dedicated,      &burroughs_switched,
    &ibm2260_discipline,       &td820_bisync_discipline,
    &ibm3270_discipline,       &tty_direct,
    &rc4000_discipline,        NULL,
};

/* Returns the terminal's first row. */
static const struct discipline *const *find_terminal(const char *terminal,
                                                     struct error *error)
{
    const char *names[COUNT(disciplines)] = {0};
    size_t rows[COUNT(disciplines)];
    size_t count = 0;
    int place;

    for (size_t i = 0; disciplines[i] != NULL; i++) {
        if (count == 0 || strcmp(names[count - 1], disciplines[i]->terminal) != 0) {
            names[count] = disciplines[i]->terminal;
            rows[count++] = i;
        }
    }
    if (!setting_choose("terminal", terminal, names, &place, error))
        return NULL;
    return &disciplines[rows[place]];
}

const struct discipline *discipline_find(const char *terminal, const char *procedure,
                                         struct error *error)
{
    const struct discipline *const *rows = find_terminal(terminal, error);
    const char *names[COUNT(disciplines)] = {0};
    int place;

    if (rows == NULL)
        return NULL;
    if (procedure == NULL)
        return rows[0];
    terminal = rows[0]->terminal;
    if (rows[0]->procedure == NULL) {
        error_set(error, "a %s has no choice of procedure", terminal);
        return NULL;
    }
    for (size_t i = 0; rows[i] != NULL && strcmp(rows[i]->terminal, terminal) == 0; i++)
        names[i] = rows[i]->procedure;
    if (setting_choose("procedure", procedure, names, &place, error))
        return rows[place];
    error_set(error, "on a %s, %s", terminal, error->text);
    return NULL;
}
