/* 2553 2870, 3.7.6.2: the line between its exchanges. */
#include "terminal/bisync/bisync.h"

#include <stdio.h>
#include <stdlib.h>

#include "terminal/bisync/exchange.h"
#include "terminal/bisync/send.h"
#include "util/alloc.h"

#define QUICKEST_TIMEOUT (250 * MILLISECOND)
#define RESELECT (10 * SECOND)

#define FIELD(name) offsetof(struct bsc_options, name)

static const char *const framings[] = {"syn", "bare", NULL};

const struct setting bsc_settings[] = {
    {"poll", SETTING_TABLE, FIELD(poll), .table = poll_settings},
    {"framing", SETTING_CHOICE, FIELD(frame.framing), "syn", .choices = framings},
    {"syn-count", SETTING_NUMBER, FIELD(frame.syns), "2", .least = 2, .most = 16},
    {"general-poll", SETTING_FLAG, FIELD(general_poll), .initial = "no"},
    {0},
};

/* A number from 0 to 31 and the character after it; NULL if they are not there. */
static const char *read_number(const char *text, char after, int *number)
{
    const char *digit = text;

    for (*number = 0; *digit >= '0' && *digit <= '9' && *number < BSC_ADDRESSES;
         digit++)
        *number = *number * 10 + (*digit - '0');
    return digit > text && *digit == after && *number < BSC_ADDRESSES ? digit + 1
                                                                      : NULL;
}

static bool read_address(const char *text, int *unit, int *device)
{
    const char *rest = read_number(text, ':', unit);

    return rest != NULL && read_number(rest, '\0', device) != NULL;
}

bool bsc_parse_address(const char *text, char address[ADDRESS_SIZE],
                       struct error *error)
{
    int unit;
    int device;

    if (!read_address(text, &unit, &device))
        return error_set(error,
                         "a bisync address is CU:DEVICE, each from 0 to 31, such as "
                         "0:1, not \"%s\"",
                         text);
    snprintf(address, ADDRESS_SIZE, "%hhu:%hhu", (uint8_t)unit, (uint8_t)device);
    return true;
}

struct framing bsc_line_framing(const struct line_settings *line)
{
    return (struct framing){.speed = line->speed, .data_bits = 8};
}

void *bsc_start(struct circuit *circuit, const struct bsc_device_type *type)
{
    struct bsc_line *line = xcalloc(1, sizeof *line);
    const struct bsc_options *options = circuit->settings->options;

    line->circuit = circuit;
    line->options = options;
    circuit->wire.whole = true;
    bsc_frame_init(&line->frame, circuit, &options->frame, options->poll.retry.timeout);
    line->devices = xcalloc(circuit->station_count, sizeof *line->devices);
    for (size_t i = 0; i < circuit->station_count; i++) {
        struct bsc_device *device = &line->devices[i];

        *device = (struct bsc_device){.type = type,
                                      .state = xcalloc(1, type->state_size),
                                      .line = circuit->settings,
                                      .code = line->frame.code,
                                      .station = circuit->stations[i]};
        read_address(device->station->settings->address, &device->unit,
                     &device->number);
        line->device_at[device->unit][device->number] = device;
        type->init(device);
    }
    line->scheduler =
        scheduler_new(circuit, &options->poll, QUICKEST_TIMEOUT, RESELECT);
    return line;
}

void bsc_stop(void *self)
{
    struct bsc_line *line = self;

    bsc_exchange_settle(line, false);
    for (size_t i = 0; i < line->circuit->station_count; i++) {
        line->devices[i].type->free(&line->devices[i]);
        free(line->devices[i].state);
        buffer_free(&line->devices[i].in_doubt);
    }
    line->circuit->wire.whole = false;
    scheduler_free(line->scheduler);
    bsc_frame_free(&line->frame);
    buffer_free(&line->message);
    free(line->devices);
    free(line);
}

void bsc_receive(void *self, const uint8_t *bytes, size_t length, usec now)
{
    struct bsc_line *line = self;

    for (size_t i = 0; i < length; i++) {
        const enum bsc_signal signal = bsc_frame_hear(&line->frame, bytes[i], now);

        if (signal != BSC_NONE)
            bsc_exchange_hear(line, signal, now);
    }
}

/* Every call begins with EOT, which also ends the exchange before. */
static usec begin_job(struct bsc_line *line, usec now)
{
    for (size_t i = 0; i < line->circuit->station_count; i++)
        line->devices[i].type->review(&line->devices[i]);
    const struct scheduled_job job = scheduler_next(line->scheduler, now);

    if (job.kind != JOB_WAIT) {
        bsc_exchange_begin(line, job);
        return NEVER;
    }
    if (line->owes_eot)
        bsc_send_signal(&line->frame, BSC_EOT);
    line->owes_eot = false;
    return job.until;
}

static usec answer_deadline(const struct bsc_line *line)
{
    const usec sent_at = wire_clear_at(&line->circuit->wire);

    return bsc_frame_deadline(&line->frame,
                              usec_after(sent_at, bsc_exchange_timeout(line)));
}

usec bsc_advance(void *self, usec now)
{
    struct bsc_line *line = self;

    bsc_exchange_advance(line, now);
    bsc_frame_expire(&line->frame, now);
    if (now >= answer_deadline(line))
        bsc_exchange_hear(line, BSC_SILENCE, now);
    if (line->exchange.state == BSC_IDLE && wire_is_drained(&line->circuit->wire))
        return begin_job(line, now);
    return answer_deadline(line);
}
