/* How `fepctl probe` knows these terminals by their typing. */
#ifndef TERMINAL_SELECTRIC_WORD_PROBE_H
#define TERMINAL_SELECTRIC_WORD_PROBE_H

#include "discipline/word_probe.h"

extern const struct word_probe ibm_word_probe;

#endif
