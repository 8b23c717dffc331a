#include "transport/tty.h"

#include <fcntl.h>
#include <termios.h>

int tty_open(const char *path)
{
    return open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
}

bool tty_make_raw(int fd)
{
    struct termios modes;

    if (tcgetattr(fd, &modes) != 0)
        return false;
    cfmakeraw(&modes);
    modes.c_iflag = 0;
    return tcsetattr(fd, TCSANOW, &modes) == 0;
}
