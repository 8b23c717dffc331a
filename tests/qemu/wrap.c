/* wrap PORT on|off|no-carrier: a 16550's own loop-back plug. It joins the data lines,
 * RTS to CTS, DTR to DSR, and the spare output OUT2 to carrier. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

/* The kernel's, which the C library does not name. */
#define TIOCM_OUT2 0x4000
#define TIOCM_LOOP 0x8000

static int set(int fd, int bit, int raised)
{
    return ioctl(fd, raised ? TIOCMBIS : TIOCMBIC, &bit);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    const int fd = open(argv[1], O_RDWR | O_NOCTTY | O_NONBLOCK);

    if (fd < 0 || set(fd, TIOCM_OUT2, strcmp(argv[2], "no-carrier") != 0) != 0 ||
        set(fd, TIOCM_LOOP, strcmp(argv[2], "off") != 0) != 0) {
        perror(argv[1]);
        return 1;
    }
    return 0;
}
