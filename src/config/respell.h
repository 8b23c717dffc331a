/* Puts a [line] section in the proper words, before anything reads it. */
#ifndef CONFIG_RESPELL_H
#define CONFIG_RESPELL_H

#include "config/reader.h"

/* Pointers to the section's entries do not outlast this. */
void respell_line(struct reader *reader, struct section *section);

#endif
