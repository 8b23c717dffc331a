/* What the host says on a bisync line, in the code and framing of what it hears. */
#ifndef TERMINAL_BISYNC_SEND_H
#define TERMINAL_BISYNC_SEND_H

#include "terminal/bisync/frame.h"

/* Each of these is one transmission. The signal is from BSC_ACK0 to BSC_NAK. */
void bsc_send_signal(const struct bsc_frame *frame, enum bsc_signal signal);
void bsc_send_call(const struct bsc_frame *frame, uint8_t unit, uint8_t device);
/* Text that holds line control goes as transparent text. `ending` is ETX or ETB. */
void bsc_send_text(const struct bsc_frame *frame, const struct buffer *text,
                   uint8_t ending);

/* Whether a character would act on the line if it stood in ordinary text. */
bool bsc_send_is_control(const struct bsc_code *code, uint8_t character);

#endif
