/*
 * The one table of families. A row's folder defines NAME_disciplines and, in its sim/,
 * NAME_simulators. Each list ends with NULL. They are apart so that fepd links no
 * simulator. A terminal's disciplines are together, its default procedure first.
 */
#ifndef TERMINAL_FAMILIES_H
#define TERMINAL_FAMILIES_H

#include "discipline/discipline.h"

struct sim_type;

enum {
    CHOICE_LIMIT = 64 /* of terminals, or of one terminal's procedures */
};

#define FAMILIES(ROW)                                                                  \
    ROW(selectric_disciplines, selectric_simulators)                                   \
    ROW(td820_disciplines, td820_simulators)                                           \
    ROW(ibm3270_disciplines, ibm3270_simulators)                                       \
    ROW(teleprinter_disciplines, teleprinter_simulators)                               \
    ROW(tmx424_disciplines, no_simulators)

#define DECLARE_FAMILY(disciplines, simulators)                                        \
    extern const struct discipline *const disciplines[];                               \
    extern const struct sim_type *const simulators[];

FAMILIES(DECLARE_FAMILY)

#endif
