/*
 * The one table of families. A row's folder defines NAME_disciplines, NAME_aliases and,
 * in its sim/, NAME_simulators. Each list ends with a null row. They are apart so that
 * fepd links no simulator. A terminal's disciplines are together, its default procedure
 * first.
 */
#ifndef TERMINAL_FAMILIES_H
#define TERMINAL_FAMILIES_H

#include "discipline/discipline.h"

struct sim_type;

/* On `terminal`, each spelling means `key = value`. Written as the terminal, it means
 * that terminal with that setting; the first such row counts. */
struct alias {
    const char *terminal;
    const char *key; /* NULL if the spellings name only the terminal */
    const char *value;
    const char *spellings; /* for spelling_among */
};

enum {
    CHOICE_LIMIT = 64 /* of terminals, or of one terminal's procedures */
};

#define FAMILIES(ROW)                                                                  \
    ROW(selectric_disciplines, selectric_simulators, selectric_aliases)                \
    ROW(td820_disciplines, td820_simulators, td820_aliases)                            \
    ROW(ibm3270_disciplines, ibm3270_simulators, ibm3270_aliases)                      \
    ROW(teleprinter_disciplines, teleprinter_simulators, teleprinter_aliases)          \
    ROW(tmx424_disciplines, no_simulators, tmx424_aliases)

#define DECLARE_FAMILY(disciplines, simulators, aliases)                               \
    extern const struct discipline *const disciplines[];                               \
    extern const struct sim_type *const simulators[];                                  \
    extern const struct alias aliases[];

FAMILIES(DECLARE_FAMILY)

#endif
