#include "transport/termios2.h"

#include <asm/termbits.h>
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

#include "transport/readback.h"

enum {
    LEAST_BITS = 5
};

static const tcflag_t sizes[] = {CS5, CS6, CS7, CS8};

/* Rates are whole numbers: 134.5 has to become 134, the kernel's name for it. */
static void set_speed(struct termios2 *modes, speed_t speed)
{
    /* stty and some drivers know a speed only by its code. */
    static const speed_t coded[] = {
        [B50] = 50,     [B75] = 75,       [B110] = 110,     [B134] = 134,
        [B150] = 150,   [B200] = 200,     [B300] = 300,     [B600] = 600,
        [B1200] = 1200, [B1800] = 1800,   [B2400] = 2400,   [B4800] = 4800,
        [B9600] = 9600, [B19200] = 19200, [B38400] = 38400,
    };
    tcflag_t code = BOTHER;

    for (tcflag_t i = B50; i < COUNT(coded); i++)
        if (coded[i] == speed)
            code = i;
    modes->c_cflag |= code;
    modes->c_ispeed = modes->c_ospeed = speed;
}

/* INPCK has framing errors marked, and VMIN keeps an empty read from looking like the
 * end. */
bool termios2_set(int fd, const struct framing *framing, bool rts_cts,
                  struct error *error)
{
    struct termios2 modes = {
        .c_iflag = PARMRK | INPCK,
        .c_cflag = CREAD | CLOCAL | HUPCL | sizes[framing->data_bits - LEAST_BITS] |
                   (framing->stop_bits > 1 ? CSTOPB : 0u) | (rts_cts ? CRTSCTS : 0u),
        .c_cc[VMIN] = 1,
    };

    set_speed(&modes, (speed_t)framing_whole_speed(framing));
    return (ioctl(fd, TCSETS2, &modes) == 0 && ioctl(fd, TCFLSH, TCIFLUSH) == 0) ||
           error_set(error, "setting it to %g bit/s and %d bits: %s", framing->speed,
                     framing->data_bits, strerror(errno));
}

bool termios2_check(int fd, const struct framing *framing, bool rts_cts,
                    struct error *error)
{
    struct termios2 modes;

    if (ioctl(fd, TCGETS2, &modes) != 0)
        return error_set(error, "reading its settings: %s", strerror(errno));
    struct readback found = {
        .speed = modes.c_ospeed,
        .has_parity = (modes.c_cflag & PARENB) != 0,
        .has_long_stop = (modes.c_cflag & CSTOPB) != 0,
        .flow = (modes.c_cflag & CRTSCTS) != 0 ? FLOW_RTS_CTS : FLOW_NONE,
    };

    for (unsigned i = 0; i < COUNT(sizes); i++)
        if ((modes.c_cflag & CSIZE) == sizes[i])
            found.data_bits = LEAST_BITS + i;
    return readback_check(&found, framing, rts_cts, error) ||
           error_set(error, "its driver %s", error->text);
}
