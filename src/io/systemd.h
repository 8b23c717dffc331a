/* libsystemd; or, in a build without it, what it does when systemd is not there. */
#ifndef IO_SYSTEMD_H
#define IO_SYSTEMD_H

#ifdef HAVE_SYSTEMD
#include <systemd/sd-daemon.h>
#else
#include <stdint.h>

#define SD_LISTEN_FDS_START 3

static inline int sd_notify(int unset_environment, const char *state)
{
    (void)unset_environment;
    (void)state;
    return 0;
}

static inline int sd_watchdog_enabled(int unset_environment, uint64_t *limit)
{
    (void)unset_environment;
    *limit = 0;
    return 0;
}

static inline int sd_listen_fds(int unset_environment)
{
    (void)unset_environment;
    return 0;
}
#endif

#endif
