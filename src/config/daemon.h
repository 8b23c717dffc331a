/* The [fepd] section. */
#ifndef CONFIG_DAEMON_H
#define CONFIG_DAEMON_H

#include "config/reader.h"

extern const struct section_kind daemon_section;

#endif
