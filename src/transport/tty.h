/* What ptys and serial ports have in common. Failures leave their cause in errno. */
#ifndef TRANSPORT_TTY_H
#define TRANSPORT_TTY_H

#include <stdbool.h>

/* Non-blocking, close-on-exec, and never as the controlling terminal. */
int tty_open(const char *path);
/* Lets every byte through untouched, and discards none that is waiting. */
bool tty_make_raw(int fd);

#endif
