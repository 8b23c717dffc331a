/* Plain output: the paper on standard output, and complaints on standard error. */
#ifndef FEPTERM_REPORT_H
#define FEPTERM_REPORT_H

#include "fepterm/circuit.h"

/* With several stations it writes whole lines, each after its station's address,
 * and what is left when `last` is set. False if standard output has failed. */
bool report_paper(struct circuit *circuit, bool last);
/* Appends to each printer's file. A failure is a complaint. */
void report_printers(struct circuit *circuit);
/* Adds what a station shows, as lines without their last blanks. */
void report_screen(const struct sim *sim, struct buffer *text);
void report_complaints(struct circuit *circuit);

#endif
