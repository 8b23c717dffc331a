/* The settings of a line on a TMX 424, and its place among the others. */
#ifndef TERMINAL_TMX424_OPTIONS_H
#define TERMINAL_TMX424_OPTIONS_H

#include "terminal/teleprinter/options.h"
#include "terminal/tmx424/multiplexer.h"

struct rc4000_options {
    struct tty_options tty;
    int base;
    int channel; /* from 1; 0 until one is given out */
    bool echo;
};

extern const struct setting rc4000_settings[];
/* Its state is a struct rc4000_monitor. */
extern const struct controller_type rc4000_controller;

/* Counted from the base address. */
int rc4000_address(const struct line_settings *line);
enum tmx424_category rc4000_category(const struct line_settings *line);
bool rc4000_check(const struct line_settings *line,
                  const struct station_settings *const *stations, size_t count,
                  struct error *error);

#endif
