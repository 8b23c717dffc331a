#include "fepterm/guests.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/listener.h"
#include "io/nvt.h"
#include "io/stream.h"
#include "util/alloc.h"

enum {
    RECORD_LIMIT = 16384,
    BACKLOG_LIMIT = 1 << 20,
};

#define NEGOTIATION_TIME (10 * SECOND)

/* What the two ends must agree on before any record. */
enum term {
    IS_A_3270 = 1,
    WE_SEND_BINARY = 2,
    WE_END_RECORDS = 4,
    IT_SENDS_BINARY = 8,
    IT_ENDS_RECORDS = 16,
    ALL_TERMS = 31,
};

/* There is one for each station. It is free while it has no stream. */
struct guest {
    struct circuit *circuit;
    struct sim *sim;
    struct sim_guest screen;
    struct stream *stream;
    struct nvt *nvt;
    struct timer *dismissal;
    const char *fault; /* why it is about to be dismissed */
    unsigned terms;
    struct buffer record;
};

struct guests {
    struct listener *listener;
    size_t count;
    struct guest places[];
};

static const char not_a_3270[] = "this port is for TN3270 clients";

static void turn_away(struct stream *stream, const char *reason)
{
    char *text = xasprintf("fepterm: %s\r\n", reason);

    stream_write(stream, text, strlen(text));
    stream_finish(stream);
    free(text);
}

static void vacate(struct guest *guest)
{
    party_seat(guest->circuit->party, guest->sim, NULL, loop_now());
    timer_at(guest->dismissal, NEVER);
    nvt_free(guest->nvt);
    buffer_free(&guest->record);
    guest->stream = NULL;
    guest->fault = NULL;
    guest->terms = 0;
}

static void dismiss(void *context)
{
    struct guest *guest = context;
    const char *reason = guest->fault != NULL ? guest->fault : not_a_3270;
    struct stream *stream = guest->stream;
    char *notice = xasprintf("%s: dropped a client: %s", guest->sim->address, reason);

    /* First, since the line catches up as it does so, and may write to the stream. */
    vacate(guest);
    turn_away(stream, reason);
    circuit_notice(guest->circuit, notice);
    free(notice);
}

static void find_fault(struct guest *guest, const char *fault)
{
    guest->fault = fault;
    timer_soon(guest->dismissal);
}

static bool is_seated(const struct guest *guest)
{
    return guest->terms == ALL_TERMS && guest->fault == NULL;
}

static void agree(struct guest *guest, enum term term, bool agreed)
{
    if (!agreed)
        find_fault(guest, not_a_3270);
    if (guest->fault != NULL || (guest->terms & term) != 0)
        return;
    guest->terms |= term;
    if (is_seated(guest)) {
        timer_at(guest->dismissal, NEVER);
        party_seat(guest->circuit->party, guest->sim, &guest->screen, loop_now());
    }
}

static void on_own_option(void *context, uint8_t option, bool on)
{
    agree(context, option == TELNET_TELOPT_EOR ? WE_END_RECORDS : WE_SEND_BINARY, on);
}

static void on_peer_option(void *context, uint8_t option, bool on)
{
    struct guest *guest = context;

    if (option == TELNET_TELOPT_EOR)
        agree(guest, IT_ENDS_RECORDS, on);
    else if (option == TELNET_TELOPT_BINARY)
        agree(guest, IT_SENDS_BINARY, on);
    else if (on)
        nvt_send_subnegotiation(guest->nvt, option, &(uint8_t){TELNET_TTYPE_SEND}, 1);
    else
        agree(guest, IS_A_3270, false);
}

static void on_subnegotiation(void *context, uint8_t option, const uint8_t *bytes,
                              size_t length)
{
    struct guest *guest = context;

    if (option != TELNET_TELOPT_TTYPE)
        return;
    agree(guest, IS_A_3270,
          length > 4 && strncasecmp((const char *)bytes + 1, "IBM-", 4) == 0);
    if (guest->fault == NULL) {
        nvt_request(guest->nvt, TELNET_TELOPT_EOR);
        nvt_offer(guest->nvt, TELNET_TELOPT_EOR);
        nvt_request(guest->nvt, TELNET_TELOPT_BINARY);
        nvt_offer(guest->nvt, TELNET_TELOPT_BINARY);
    }
}

static void on_text(void *context, const char *text, size_t length)
{
    struct guest *guest = context;

    if (guest->record.length + length > RECORD_LIMIT)
        find_fault(guest, "a record is longer than 16384 bytes");
    else if (is_seated(guest))
        buffer_add(&guest->record, text, length);
}

static void on_command(void *context, uint8_t command)
{
    struct guest *guest = context;

    if (command != TELNET_EOR)
        return;
    if (is_seated(guest) && guest->record.length > 0)
        party_relay(guest->circuit->party, guest->sim, &guest->record, loop_now());
    buffer_clear(&guest->record);
}

static void transmit(void *context, const char *bytes, size_t length)
{
    struct guest *guest = context;

    if (stream_backlog(guest->stream) > BACKLOG_LIMIT)
        find_fault(guest, "it does not read");
    else
        stream_write(guest->stream, bytes, length);
}

static void send_record(void *context, const struct buffer *record)
{
    struct guest *guest = context;

    nvt_send_bytes(guest->nvt, buffer_bytes(record), record->length);
    nvt_send_command(guest->nvt, TELNET_EOR);
}

static void on_bytes(void *context, const uint8_t *bytes, size_t length)
{
    struct guest *guest = context;

    nvt_receive(guest->nvt, bytes, length);
    circuit_stir(guest->circuit);
}

static void on_end(void *context, int error)
{
    struct guest *guest = context;
    struct stream *stream = guest->stream;

    (void)error;
    vacate(guest);
    stream_close(stream);
    circuit_stir(guest->circuit);
}

static void welcome(struct guest *guest, struct stream *stream)
{
    static const telnet_telopt_t options[] = {
        {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_EOR, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_TTYPE, TELNET_WONT, TELNET_DO},
        {-1, 0, 0},
    };
    static const struct nvt_handler handler = {
        .text = on_text,
        .command = on_command,
        .option = on_own_option,
        .transmit = transmit,
        .subnegotiation = on_subnegotiation,
        .peer_option = on_peer_option,
    };

    guest->stream = stream;
    guest->nvt = nvt_new(options, &handler, guest);
    timer_after(guest->dismissal, NEGOTIATION_TIME);
    nvt_set_raw(guest->nvt, true);
    nvt_request(guest->nvt, TELNET_TELOPT_TTYPE);
}

static void on_caller(void *context, const struct caller *caller)
{
    static const struct stream_handler handler = {.received = on_bytes,
                                                  .ended = on_end};
    struct guests *guests = context;

    for (struct guest *guest = guests->places; guest < guests->places + guests->count;
         guest++) {
        if (guest->stream == NULL) {
            welcome(guest, stream_open(caller->fd, &handler, guest));
            return;
        }
    }
    turn_away(stream_open(caller->fd, &handler, NULL), "every display is in use");
}

struct guests *guests_open(struct circuit *circuit, const struct endpoint *endpoint,
                           struct error *error)
{
    const size_t count = party_size(circuit->party);
    struct guests *guests = xcalloc(1, sizeof *guests + count * sizeof(struct guest));

    guests->listener = listener_open(endpoint, on_caller, guests, error);
    if (guests->listener == NULL) {
        free(guests);
        return NULL;
    }
    guests->count = count;
    for (size_t i = 0; i < count; i++) {
        struct guest *guest = &guests->places[i];

        guest->circuit = circuit;
        guest->sim = party_station(circuit->party, i);
        guest->screen = (struct sim_guest){send_record, guest};
        guest->dismissal = timer_new(dismiss, guest);
        party_seat(circuit->party, guest->sim, NULL, loop_now());
    }
    return guests;
}

void guests_close(struct guests *guests)
{
    listener_close(guests->listener);
    for (size_t i = 0; i < guests->count; i++) {
        struct guest *guest = &guests->places[i];
        struct stream *stream = guest->stream;

        if (stream != NULL) {
            vacate(guest);
            stream_close(stream);
        }
        timer_free(guest->dismissal);
    }
    free(guests);
}
