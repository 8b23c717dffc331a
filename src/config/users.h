/* The [user] sections. They are read last, since they name stations and hosts. */
#ifndef CONFIG_USERS_H
#define CONFIG_USERS_H

#include "config/reader.h"

extern const struct section_kind users_section;

#endif
