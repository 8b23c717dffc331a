/* connect:HOST:PORT */
#include <stdlib.h>

#include "io/dialer.h"
#include "transport/medium.h"
#include "util/alloc.h"

struct outgoing {
    struct transport *transport;
    const struct endpoint *endpoint;
    struct dialer *dialer;
};

static void on_dialled(void *self, int fd, const char *failure)
{
    struct outgoing *outgoing = self;

    outgoing->dialer = NULL;
    if (fd < 0)
        transport_failed(outgoing->transport, failure);
    else
        transport_connected(outgoing->transport, fd, NULL, NULL);
}

static void attempt(void *self)
{
    struct outgoing *outgoing = self;

    outgoing->dialer =
        dialer_start(outgoing->endpoint, DIALER_PATIENCE, on_dialled, outgoing);
}

static void *create(struct transport *transport, const struct device *device,
                    const struct framing *framing)
{
    struct outgoing *outgoing = xcalloc(1, sizeof *outgoing);

    (void)framing;
    outgoing->transport = transport;
    outgoing->endpoint = &device->endpoint;
    return outgoing;
}

static void destroy(void *self)
{
    struct outgoing *outgoing = self;

    dialer_cancel(outgoing->dialer);
    free(outgoing);
}

const struct medium connect_medium = {
    .create = create,
    .attempt = attempt,
    .destroy = destroy,
};
