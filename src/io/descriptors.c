#include "io/descriptors.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

static struct rlimit original;

void descriptors_raise_limit(void)
{
    if (getrlimit(RLIMIT_NOFILE, &original) == 0)
        setrlimit(RLIMIT_NOFILE,
                  &(struct rlimit){original.rlim_max, original.rlim_max});
}

void descriptors_prepare_exec(void)
{
    /* Before Linux 5.11, it has to be done one at a time. */
    if (close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC) != 0)
        for (int fd = getdtablesize() - 1; fd > STDERR_FILENO; fd--)
            fcntl(fd, F_SETFD, FD_CLOEXEC);
    if (original.rlim_max != 0)
        setrlimit(RLIMIT_NOFILE, &original);
}

bool descriptors_are_reserved(int fd)
{
    return fd >= getdtablesize() / 4 * 3;
}

bool descriptors_are_short(void)
{
    const int next = open("/", O_PATH | O_CLOEXEC);

    if (next < 0)
        return true;
    close(next);
    return descriptors_are_reserved(next);
}
