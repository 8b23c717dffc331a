#include "config/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "util/decode.h"
#include "util/error.h"

enum {
    LARGEST_MIB = 16,
    LARGEST = LARGEST_MIB << 20,
};

static bool read_all(int fd, struct buffer *bytes, struct error *error)
{
    while (bytes->length <= LARGEST) {
        char block[16384];
        const ssize_t count = read(fd, block, sizeof block);

        if (count == 0)
            return true;
        if (count > 0)
            buffer_add(bytes, block, (size_t)count);
        else if (errno != EINTR)
            return error_set(error, "cannot read the file: %s", strerror(errno));
    }
    return error_set(error, "a configuration is at most %d MiB", LARGEST_MIB);
}

static bool read_file(const char *path, struct buffer *bytes, struct error *error)
{
    /* Opening must not wait for a FIFO's writer, but reading may: -c <(command). */
    const int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);

    if (fd < 0)
        return error_set(error, "cannot read the file: %s", strerror(errno));
    fcntl(fd, F_SETFL, 0);
    const bool whole = read_all(fd, bytes, error);
    close(fd);
    return whole;
}

bool source_read(const char *path, struct buffer *text, struct mistakes *mistakes)
{
    struct buffer bytes = {0};
    struct error error;
    int line = 0;
    const bool usable =
        read_file(path, &bytes, &error) && decode_text(&bytes, text, &line, &error);

    if (!usable)
        mistakes_add(mistakes, line, "%s", error.text);
    buffer_free(&bytes);
    return usable;
}
