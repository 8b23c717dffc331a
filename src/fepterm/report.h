/* Plain output: the paper on standard output, and complaints on standard error. */
#ifndef FEPTERM_REPORT_H
#define FEPTERM_REPORT_H

#include "fepterm/circuit.h"

/* With several stations it writes whole lines, each after its station's address,
 * and what is left when `last` is set. False if standard output has failed. */
bool report_paper(struct circuit *circuit, bool last);
void report_complaints(struct circuit *circuit);

#endif
