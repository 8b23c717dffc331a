#include "transport/open.h"

#include "transport/medium.h"

struct transport *transport_open(const struct device *device,
                                 const struct framing *framing,
                                 const struct transport_handler *handler, void *context)
{
    static const struct medium *const media[] = {
        [DEVICE_PATH] = &path_medium,       [DEVICE_PTY] = &pty_medium,
        [DEVICE_LISTEN] = &listen_medium,   [DEVICE_CONNECT] = &connect_medium,
        [DEVICE_RFC2217] = &rfc2217_medium,
    };

    return transport_new(media[device->kind], device, framing, handler, context);
}
