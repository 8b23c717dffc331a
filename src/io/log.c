#include "io/log.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/utf8.h"

PRINTF_LIKE(2, 0)
static void log_line(const char *label, const char *format, va_list arguments)
{
    char *text = xvasprintf(format, arguments);
    struct buffer line = {0};

    buffer_printf(&line, "%s: %s", program_invocation_short_name, label);
    utf8_add_escaped(&line, text, strlen(text));
    buffer_add_byte(&line, '\n');
    fputs(buffer_text(&line), stderr);
    buffer_free(&line);
    free(text);
}

void log_error(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_line("error: ", format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_line("warning: ", format, arguments);
    va_end(arguments);
}

void log_info(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_line("", format, arguments);
    va_end(arguments);
}
