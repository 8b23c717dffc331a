/* A 3270 display on a bisync line. Its presentation works in EBCDIC alone. */
#include "code/ebcdic.h"
#include "terminal/bisync/device.h"
#include "terminal/bisync/send.h"

/* Asking again disturbs nobody, and a busy device is soon free. */
#define BUSY_PEACE SECOND
#define PEACE (10 * SECOND)

static void init(struct bsc_device *device, const struct framing *framing)
{
    struct station *station = device->station;

    (void)framing;
    station->awaits_record = true;
    device->display.screen =
        ibm3270_new(station->settings->options, station->memory[MEMORY_SCREEN]);
    device->display.incoming = (struct buffer){0};
    device->display.refusal = NULL;
}

static void release(struct bsc_device *device)
{
    device->station->repaint_due = false;
    ibm3270_free(device->display.screen);
    buffer_free(&device->display.incoming);
}

static void remember_screen(struct bsc_device *device)
{
    station_remember(device->station, MEMORY_SCREEN,
                     ibm3270_memory(device->display.screen));
}

static void review(struct bsc_device *device)
{
    struct station *station = device->station;
    const char *obstacle = NULL;

    station->repaint_due = station->presence != PRESENCE_ABSENT &&
                           ibm3270_owes_write(device->display.screen);
    if (queue_can_take(&station->output))
        obstacle = ibm3270_obstacle(device->display.screen, &station->output);
    else if (!station->repaint_due)
        device->display.refusal = NULL;
    station->output_held = obstacle != NULL && !station->repaint_due;
    station_set_obstacle(station,
                         obstacle != NULL ? obstacle : device->display.refusal);
}

static void sent(struct bsc_device *device, bool acknowledged)
{
    ibm3270_sent(device->display.screen, acknowledged);
    remember_screen(device);
    if (!acknowledged) {
        station_rewind(device->station);
        return;
    }
    device->display.refusal = NULL;
    station_confirm(device->station);
}

/* ASCII has no transparent text. */
static uint8_t to_ascii(uint8_t code)
{
    const uint8_t character = ebcdic_to_ascii(code);

    return bsc_send_is_control(&bsc_ascii, character) ? '?' : character;
}

static enum ibm3270_command compose(struct bsc_device *device, size_t most)
{
    struct buffer text = {0};

    review(device);
    if (!station_has_output(device->station))
        return IBM3270_NOTHING;
    const enum ibm3270_command command =
        ibm3270_compose(device->display.screen, &device->station->output, most, &text);

    if (command == IBM3270_NOTHING)
        sent(device, true);
    for (size_t i = 0; command != IBM3270_NOTHING && i < text.length; i++) {
        const uint8_t code = buffer_bytes(&text)[i];

        buffer_add_byte(&device->outgoing,
                        device->code->is_ascii ? to_ascii(code) : code);
    }
    buffer_free(&text);
    return command;
}

static usec refused(struct bsc_device *device, const char *why)
{
    device->display.refusal = why;
    return device->busy ? BUSY_PEACE : PEACE;
}

static void receive(struct bsc_device *device, const uint8_t *text, size_t length)
{
    struct buffer *incoming = &device->display.incoming;
    struct buffer said = {0};

    buffer_clear(incoming);
    for (size_t i = 0; i < length; i++)
        buffer_add_byte(incoming,
                        device->code->is_ascii ? ebcdic_from_ascii(text[i]) : text[i]);
    const enum origin origin =
        ibm3270_read(device->display.screen, buffer_bytes(incoming), length, &said);

    station_block(device->station, origin, buffer_text(&said), said.length);
    buffer_free(&said);
}

static void accept_message(struct bsc_device *device)
{
    struct ibm3270 *screen = device->display.screen;
    const uint8_t *text = buffer_bytes(&device->display.incoming);
    const size_t length = device->display.incoming.length;
    const bool is_attention = ibm3270_is_attention(screen, text, length);

    ibm3270_accept(screen, text, length);
    remember_screen(device);
    if (is_attention)
        station_attention(device->station, ATTENTION_PRINTING);
}

static enum receipt receipt(struct bsc_device *device)
{
    const enum receipt result = station_receipt(device->station);

    if (result == RECEIPT_STORED)
        accept_message(device);
    if (result != RECEIPT_PENDING)
        buffer_free(&device->display.incoming);
    return result;
}

static void reset(struct bsc_device *device)
{
    ibm3270_reset(device->display.screen);
    remember_screen(device);
}

const struct bsc_kind bsc_3270 = {
    .init = init,
    .free = release,
    .review = review,
    .compose = compose,
    .sent = sent,
    .refused = refused,
    .receive = receive,
    .receipt = receipt,
    .reset = reset,
    .not_ready = "the device is busy, or switched off",
};
