/* The [line] sections, each with its stations. */
#ifndef CONFIG_LINES_H
#define CONFIG_LINES_H

#include "config/reader.h"

extern const struct section_kind lines_section;

/* Frees it, unless another configuration has it too. */
void lines_release(struct line_config *line);

#endif
