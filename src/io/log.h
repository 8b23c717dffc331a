/*
 * One line on standard error for each event. Control characters are escaped.
 *
 * Messages with the same format are one kind, so the format must be a literal. Each
 * kind is limited in rate, and what is left out is counted in a later line.
 */
#ifndef IO_LOG_H
#define IO_LOG_H

#include "util/macros.h"

/* For a daemon: from now until exit, a standard error that blocks stalls no caller. */
void log_start(void);

void log_error(const char *format, ...) PRINTF_LIKE(1, 2);
void log_warning(const char *format, ...) PRINTF_LIKE(1, 2);
void log_info(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
