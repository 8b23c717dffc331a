/* The settings of `procedure = direct`, and what follows from them alone. */
#ifndef TERMINAL_TELEPRINTER_DIRECT_OPTIONS_H
#define TERMINAL_TELEPRINTER_DIRECT_OPTIONS_H

#include "terminal/teleprinter/options.h"

struct tty_direct_options {
    struct tty_options tty;
    bool echo;
    bool local_copy; /* it prints its own keys, but the line is no loop */
    bool half_duplex;
    bool xon_xoff;
    bool answer_back;
    int break_zeros;
    enum tape_control reader;
    enum tape_control punch;
};

extern const struct setting tty_direct_settings[];

bool tty_direct_check(const struct line_settings *line,
                      const struct station_settings *const *stations, size_t count,
                      struct error *error);
enum traffic tty_direct_traffic(const struct line_settings *line);
bool tty_direct_tape(const struct line_settings *line,
                     struct tape_options *tape_options);

#endif
