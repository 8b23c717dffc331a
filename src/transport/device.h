/* Where a line's bytes go: the value of the `device` key. */
#ifndef TRANSPORT_DEVICE_H
#define TRANSPORT_DEVICE_H

#include "util/endpoint.h"
#include "util/error.h"

enum device_kind {
    DEVICE_PATH,    /* a serial port, or a pty that exists */
    DEVICE_PTY,     /* pty:PATH */
    DEVICE_LISTEN,  /* listen:HOST:PORT */
    DEVICE_CONNECT, /* connect:HOST:PORT */
};

struct device {
    enum device_kind kind;
    char *text; /* as it was written */
    char *path;
    struct endpoint endpoint;
};

/* Opens nothing. */
bool device_parse(struct device *device, const char *text, struct error *error);
void device_free(struct device *device);

#endif
