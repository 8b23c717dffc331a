/* One line on standard error for each event. Control characters are escaped. */
#ifndef IO_LOG_H
#define IO_LOG_H

#include "util/macros.h"

void log_error(const char *format, ...) PRINTF_LIKE(1, 2);
void log_warning(const char *format, ...) PRINTF_LIKE(1, 2);
void log_info(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
