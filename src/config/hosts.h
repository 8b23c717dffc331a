/* The [host] sections. */
#ifndef CONFIG_HOSTS_H
#define CONFIG_HOSTS_H

#include "config/reader.h"

/* No host has this name: it stands for fepd's own menu. */
#define HOSTS_MENU "menu"

extern const struct section_kind hosts_section;

bool hosts_equal(const struct host_config *a, const struct host_config *b);
/* Frees it, unless another configuration has it too. */
void hosts_release(struct host_config *host);

#endif
