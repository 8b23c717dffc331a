/* The records between a 3270 and its TN3270 host. */
#ifndef TERMINAL_IBM3270_RECORDS_H
#define TERMINAL_IBM3270_RECORDS_H

#include "discipline/records.h"

extern const struct record_format ibm3270_record_format;

#endif
