/* The port that `fepctl probe` works, a step at a time. While it exists, Ctrl-C only
 * sets a flag. */
#ifndef FEPCTL_PROBE_PORT_H
#define FEPCTL_PROBE_PORT_H

#include "transport/device.h"
#include "util/buffer.h"

struct probe_port;

/* Waits for a far end. The device must outlive the port. */
struct probe_port *probe_port_open(const struct device *device, struct error *error);
/* Gives the last bytes time to leave. */
void probe_port_close(struct probe_port *port);

bool probe_port_has_speed(const struct probe_port *port);
/* False if it has no modem signals. */
bool probe_port_sense(const struct probe_port *port, unsigned *signals);
/* False if the port will not have that framing, which the user has then been told. */
bool probe_port_set(struct probe_port *port, const struct framing *framing);

/* Takes the bytes out of the buffer. */
void probe_port_write(struct probe_port *port, struct buffer *bytes);
/* Returns when something has come, and in any case soon. */
void probe_port_wait(struct probe_port *port, usec deadline);
/* A break is the byte 0. */
bool probe_port_read(struct probe_port *port, uint8_t *byte, bool *garbled);

/* Why there is no going on: Ctrl-C, or the loss of the far end. Otherwise NULL. */
const char *probe_port_ended(const struct probe_port *port);

/* Before a line is printed over the progress bar. */
void probe_erase_progress(void);

#endif
