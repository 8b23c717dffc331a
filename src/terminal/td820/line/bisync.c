/* A TD820 on a bisync line. Its text is the same as in any other procedure. */
#include "code/ebcdic.h"
#include "terminal/bisync/device.h"
#include "terminal/bisync/send.h"
#include "terminal/td820/screen/options.h"

static void init(struct bsc_device *device, const struct framing *framing)
{
    blocks_init(&device->td820, device->station, device->station->settings->options,
                framing);
}

static void release(struct bsc_device *device)
{
    blocks_free(&device->td820);
}

static void review(struct bsc_device *device)
{
    blocks_review(&device->td820);
}

/* The terminal takes ETB for ETX, so a message cannot be cut into shorter blocks. US,
 * which is ITB here, would have taken a place on the screen: a space keeps that. */
static enum ibm3270_command compose(struct bsc_device *device, size_t most)
{
    const struct buffer *text = &device->td820.outgoing;

    (void)most;
    if (!blocks_compose(&device->td820))
        return IBM3270_NOTHING;
    for (size_t i = 0; i < text->length; i++) {
        const uint8_t code = buffer_bytes(text)[i];
        const uint8_t safe = bsc_send_is_control(&bsc_ascii, code) ? ' ' : code;

        buffer_add_byte(&device->outgoing,
                        device->code->is_ascii ? safe : ebcdic_from_ascii(safe));
    }
    return IBM3270_WRITE;
}

static void sent(struct bsc_device *device, bool acknowledged)
{
    blocks_sent(&device->td820, acknowledged);
}

static usec refused(struct bsc_device *device, const char *why)
{
    return blocks_refused(&device->td820, why);
}

static void receive(struct bsc_device *device, const uint8_t *text, size_t length)
{
    struct buffer codes = {0};

    for (size_t i = 0; i < length; i++)
        buffer_add_byte(&codes,
                        device->code->is_ascii ? text[i] : ebcdic_to_ascii(text[i]));
    blocks_receive(&device->td820, &codes, 0);
    buffer_free(&codes);
}

static enum receipt receipt(struct bsc_device *device)
{
    return blocks_receipt(&device->td820);
}

const struct bsc_kind bsc_td820 = {
    .init = init,
    .free = release,
    .review = review,
    .compose = compose,
    .sent = sent,
    .refused = refused,
    .receive = receive,
    .receipt = receipt,
    .not_ready = blocks_not_ready,
};

bool bsc_td820_check_form(const struct station_settings *station,
                          const struct form *form, struct error *error)
{
    struct td820_terminal terminal;

    if (!td820_options_resolve(station->options, &terminal, error))
        return false;
    if (terminal.field_start == BSC_ITB)
        return error_set(
            error, "US cannot start a field on a bisync line, where it ends a "
                   "block; strap the terminal for others, and set form-delimiters");
    return td820_check_form(station->options, form, error);
}
