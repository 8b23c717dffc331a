/* What people write for a terminal and its settings, put in the proper words. */
#ifndef TERMINAL_ALIAS_H
#define TERMINAL_ALIAS_H

#include "util/setting.h"

/* The settings that one KEY = VALUE stands for. They may point into it, and into this.
 */
struct meaning {
    struct setting_value settings[4]; /* the first with no key ends them */
    char speed[32];
};

/* The terminal that `written` names, or `written` itself. `implied` gets the setting
 * that comes with the name, or no key. */
const char *alias_terminal(const char *written, struct setting_value *implied);

/* Fails if the value has a character format, such as 8N1, that cannot be had. */
bool alias_setting(const char *terminal, struct setting_value written,
                   struct meaning *meaning, struct error *error);

#endif
