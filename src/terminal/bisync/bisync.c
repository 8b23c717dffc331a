/* TD820 Series Terminals, 2553 2870, 3.7.6.2: the line between its exchanges. */
#include "terminal/bisync/bisync.h"

#include <stdio.h>
#include <stdlib.h>

#include "terminal/bisync/line.h"
#include "terminal/bisync/send.h"
#include "terminal/bisync/spell.h"
#include "terminal/ibm3270/options.h"
#include "terminal/td820/screen/options.h"
#include "util/alloc.h"

#define QUICKEST_TIMEOUT (250 * MILLISECOND)
#define RESELECT (10 * SECOND)

#define FIELD(name) offsetof(struct bsc_options, name)

static const char *const framings[] = {"syn", "bare", NULL};

static const struct setting common_settings[] = {
    {"poll", SETTING_TABLE, FIELD(poll), .table = poll_settings},
    {"framing", SETTING_CHOICE, FIELD(frame.framing), "syn", .choices = framings},
    {"syn-count", SETTING_NUMBER, FIELD(frame.syns), "2", .least = 2, .most = 16},
    {"general-poll", SETTING_FLAG, FIELD(general_poll), .initial = "no"},
    {0},
};

static const struct setting look_alike_settings[] = {
    {"common", SETTING_TABLE, 0, .table = common_settings},
    {"read-heading", SETTING_FLAG, FIELD(read_heading), .initial = "no"},
    {0},
};

static const struct setting cluster_settings[] = {
    {"common", SETTING_TABLE, 0, .table = common_settings},
    {"block-size", SETTING_NUMBER, FIELD(block_size), "1024", .least = 256,
     .most = 4096},
    {"transparent", SETTING_FLAG, FIELD(frame.transparent), .initial = "no"},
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

static bool parse_address(const char *text, char address[ADDRESS_SIZE],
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

static struct framing framing(const struct line_settings *line)
{
    return (struct framing){.speed = line->speed, .data_bits = 8};
}

static void *start(struct circuit *circuit, const struct bsc_kind *kind)
{
    struct bsc_line *line = xcalloc(1, sizeof *line);
    const struct bsc_options *options = circuit->settings->options;
    const struct framing timing = framing(circuit->settings);

    line->circuit = circuit;
    line->options = options;
    circuit->wire.whole = true;
    bsc_frame_init(&line->frame, circuit, &options->frame, options->poll.retry.timeout);
    line->devices = xcalloc(circuit->station_count, sizeof *line->devices);
    for (size_t i = 0; i < circuit->station_count; i++) {
        struct bsc_device *device = &line->devices[i];

        *device = (struct bsc_device){
            .kind = kind, .code = line->frame.code, .station = circuit->stations[i]};
        read_address(device->station->settings->address, &device->unit,
                     &device->number);
        line->device_at[device->unit][device->number] = device;
        kind->init(device, &timing);
    }
    line->scheduler =
        scheduler_new(circuit, &options->poll, QUICKEST_TIMEOUT, RESELECT);
    return line;
}

static void *start_td820(struct circuit *circuit, usec now)
{
    (void)now;
    return start(circuit, &bsc_td820);
}

static void *start_3270(struct circuit *circuit, usec now)
{
    (void)now;
    return start(circuit, &bsc_3270);
}

static void stop(void *self)
{
    struct bsc_line *line = self;

    bsc_exchange_settle(line, false);
    for (size_t i = 0; i < line->circuit->station_count; i++) {
        line->devices[i].kind->free(&line->devices[i]);
        buffer_free(&line->devices[i].in_doubt);
    }
    line->circuit->wire.whole = false;
    scheduler_free(line->scheduler);
    bsc_frame_free(&line->frame);
    buffer_free(&line->message);
    free(line->devices);
    free(line);
}

static void receive(void *self, const uint8_t *bytes, size_t length, usec now)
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
        line->devices[i].kind->review(&line->devices[i]);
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

static usec advance(void *self, usec now)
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

static bool check_td820s(const struct line_settings *line,
                         const struct station_settings *const *stations, size_t count,
                         struct error *error)
{
    (void)line;
    for (size_t i = 0; i < count; i++)
        if (!td820_check(stations[i]->options, error))
            return error_set(error, "at address %s, %s", stations[i]->address,
                             error->text);
    return true;
}

static bool check_cluster(const struct line_settings *line,
                          const struct station_settings *const *stations, size_t count,
                          struct error *error)
{
    const struct bsc_options *options = line->options;

    (void)stations;
    (void)count;
    if (options->frame.transparent && bsc_code_find(line->code)->is_ascii)
        return error_set(error, "transparent text needs code = ebcdic");
    return true;
}

static void profile_td820(const struct line_settings *line,
                          const struct station_settings *station,
                          struct profile *profile)
{
    (void)line;
    blocks_profile(station->options, profile);
}

static void profile_3270(const struct line_settings *line,
                         const struct station_settings *station,
                         struct profile *profile)
{
    (void)line;
    *profile = (struct profile){
        .term = "dumb",
        .rows = ibm3270_rows(station->options),
        .columns = ibm3270_columns(station->options),
        .traffic = TRAFFIC_LINES,
        .shows_own_typing = true,
        .has_records = true,
    };
}

#define BSC_FAMILY                                                                     \
    .procedure = "bsc", .parse_address = parse_address, .framing = framing,            \
    .stop = stop, .receive = receive, .advance = advance, .spell = bsc_spell

const struct discipline bsc_td820_discipline = {
    BSC_FAMILY,
    .terminal = "td820",
    .codes = (const char *const[]){"ascii", "ebcdic", NULL},
    .line_options = {look_alike_settings, sizeof(struct bsc_options)},
    .station_options = {td820_settings, sizeof(struct td820_options)},
    .defaults = (const struct setting_value[]){{"speed", "9600"}, {0}},
    .check_form = bsc_td820_check_form,
    .check = check_td820s,
    .profile = profile_td820,
    .start = start_td820,
};

const struct discipline bsc_3270_discipline = {
    BSC_FAMILY,
    .terminal = "3270",
    .codes = (const char *const[]){"ebcdic", "ascii", NULL},
    .line_options = {cluster_settings, sizeof(struct bsc_options)},
    .station_options = {ibm3270_settings, sizeof(struct ibm3270_options)},
    .defaults =
        (const struct setting_value[]){{"speed", "9600"}, {"general-poll", "yes"}, {0}},
    .check = check_cluster,
    .profile = profile_3270,
    .start = start_3270,
};
