/*
 * Preloaded into fepd, to make the machine misbehave. Files in the folder that
 * FEPD_FAULTS names turn each fault on:
 *
 *   full    writes to the database fail with ENOSPC
 *   stall   a sync makes the file "stalled", and waits until "stall" is gone
 *   clock   a symbolic link, whose text is the seconds to add to the wall clock
 *
 * It passes calls straight to the kernel, so it may be loaded before a sanitizer.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

static int folder = -1;

__attribute__((constructor)) static void open_folder(void)
{
    const char *path = getenv("FEPD_FAULTS");

    if (path != NULL)
        folder = open(path, O_PATH | O_CLOEXEC);
}

static bool is_on(const char *fault)
{
    return faccessat(folder, fault, F_OK, 0) == 0;
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    if (!is_on("full"))
        return pwritev2(fd, &(struct iovec){(void *)buf, n}, 1, offset, 0);
    errno = ENOSPC;
    return -1;
}

int fsync(int fd)
{
    while (is_on("stall")) {
        mknodat(folder, "stalled", S_IFREG | 0600, 0);
        usleep(1000);
    }
    return (int)syscall(SYS_fsync, fd);
}

int fdatasync(int fildes)
{
    return fsync(fildes);
}

int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    const int before = errno;
    char seconds[24] = "";

    if (syscall(SYS_clock_gettime, clock_id, tp) != 0)
        return -1;
    if (clock_id == CLOCK_REALTIME &&
        readlinkat(folder, "clock", seconds, sizeof seconds - 1) > 0)
        tp->tv_sec += strtol(seconds, NULL, 10);
    errno = before;
    return 0;
}
