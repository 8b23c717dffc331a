#include <stdlib.h>

#include "discipline/circuit.h"
#include "line/trace.h"
#include "support/test.h"
#include "terminal/selectric/family.h"
#include "terminal/table.h"

static const struct circuit open_circuit;

static void show(void *context, const struct trace_run *run)
{
    buffer_printf(context, "%s [%s]", run->text, run->hex);
}

TEST(a_secret_leaves_one_mark_and_no_bytes)
{
    const struct line_settings line = {.discipline = &ibm2741_discipline,
                                       .code = "auto"};
    struct station station = {.secrecy.asked = true};
    const struct circuit secret_circuit = {.stations = (struct station *[]){&station},
                                           .station_count = 1};
    struct trace *trace = trace_new(&line);
    struct buffer shown = {0};

    trace_set_code(trace, "ebcd");
    trace_input(trace, &open_circuit, (const uint8_t[]){0x34, 0x23}, 2, 0);
    trace_input(trace, &secret_circuit, (const uint8_t[]){0x23}, 1, 0);
    trace_input(trace, &secret_circuit, (const uint8_t[]){0x23}, 1, 0);
    trace_read(trace, &(struct trace_reader){0}, show, &shown);
    ck_assert_str_eq(buffer_text(&shown), "<(D)>a<secret> [34 23]");
    buffer_free(&shown);
    trace_end(trace);
}

TEST(a_reverse_break_ends_the_operators_text)
{
    const struct line_settings line = {.discipline = &ibm2741_discipline,
                                       .code = "ebcd"};
    struct trace *trace = trace_new(&line);
    struct buffer shown = {0};

    trace_input(trace, &open_circuit, (const uint8_t[]){0x34}, 1, 0);
    trace_break(trace, DIRECTION_OUT, 0);
    trace_output(trace, (const uint8_t[]){0x34, 0x23}, 2, 0);
    trace_read(trace, &(struct trace_reader){0}, show, &shown);
    assert_contains(buffer_text(&shown), "<BREAK><(D)>a");
    buffer_free(&shown);
    trace_end(trace);
}

/* Character number n is the byte n % 251, and each write turns the line round. */
struct history {
    uint64_t next;
    uint64_t count;
    bool inbound[8 * TRACE_SIZE];
};

static void check_run(void *context, const struct trace_run *run)
{
    struct history *history = context;
    bool agrees = true;
    char *end;

    history->next += run->missed;
    for (const char *hex = run->hex; *hex != '\0'; hex = end, history->next++)
        agrees &= strtoul(hex, &end, 16) == history->next % 251 &&
                  history->inbound[history->next] == (run->direction == DIRECTION_IN);
    ck_assert(agrees);
}

static void add_to_both(struct trace *trace, struct history *history, size_t length,
                        bool inbound)
{
    static uint8_t bytes[3 * TRACE_SIZE];

    for (size_t i = 0; i < length; i++) {
        history->inbound[history->count] = inbound;
        bytes[i] = (uint8_t)(history->count++ % 251);
    }
    if (inbound)
        trace_input(trace, &open_circuit, bytes, length, 0);
    else
        trace_output(trace, bytes, length, 0);
}

TEST(the_latest_characters_are_kept_whatever_the_size_of_the_writes)
{
    static const size_t lengths[] = {3, 100, 4096, 4000, 97, 10000, 4095, 1, 2};
    static struct history history;
    const struct line_settings line = {.discipline = &ibm2741_discipline,
                                       .code = "ebcd"};
    struct trace *trace = trace_new(&line);
    struct trace_reader reader = {0};

    for (size_t i = 0; i < COUNT(lengths); i++) {
        add_to_both(trace, &history, lengths[i], i % 2 == 0);
        trace_read(trace, &reader, check_run, &history);
        ck_assert_uint_eq(history.next, history.count);
    }
    for (size_t i = 0; i < 5000; i++)
        add_to_both(trace, &history, 1, i % 2 == 0);
    history.next = history.count - TRACE_SIZE;
    trace_read(trace, &(struct trace_reader){0}, check_run, &history);
    ck_assert_uint_eq(history.next, history.count);
    trace_end(trace);
}

static void show_text(void *context, const struct trace_run *run)
{
    if (run->direction == DIRECTION_IN)
        buffer_add_text(context, run->text);
}

/* In a dialogue the host and the terminal take turns; a bar ends each. */
static const struct {
    const char *terminal, *procedure, *code, *dialogue, *shown;
} concealed_dialogues[] = {
    {"2741", NULL, "ebcd", "7c|34 34 23 37 6d 7c", "<(D)><secret><(C)>"},
    {"2741", NULL, "ebcd", "7c|23 34 7c", "<secret><(C)>"},
    {"2740", "station-control", "ebcd", "7c 23 40|01|7c 76 23 40|40 37",
     "<(N)><SP><(Y)>"},
    {"2740", "station-control", "ebcd", "7c 23 40|34 37 01 5e 7c|37|34 5e 37|37|7c",
     "<(D)><secret><(B)><check><secret><(B)><check><(C)>"},
    {"td820", "multipoint", "ascii", "84|81 b1 41 82 48 c9 03 84|06|84|84|95|84|06",
     "<SOH>1A<STX><secret><ETX><check><EOT><NAK><ACK>"},
    {"td820", "multipoint", "ascii", "84|b1 41 f0 05", "1A<POL><ENQ>"},
    {"td820", "multipoint", "ascii", "84|81 b1 41 48 c9 03 06",
     "<SOH><secret><ETX><check>"},
    {"td820", "2260", "ascii", "84|82 41 48 c9 03 41", "<STX>A<secret><ETX><check>"},
    {"3270", "bsc", "ebcdic",
     "37|32 32 3d ff|37|10 7c|37|10 6b|37|10 70|37|10 61|37|37",
     "<SYN><SYN><NAK><PAD><RVI><WACK><ACK0><ACK1><EOT>"},
    {"3270", "bsc", "ebcdic", "37|01 6c d9 02 40 40 40 50 03 26 88",
     "<SOH>%R<STX>   &<ETX><BCC 26><BCC 88>"},
    /* Only the first block has an address, however often the second is sent. */
    {"3270", "bsc", "ebcdic",
     "37|02 c1 c2 7d 81 26 37 37|10 61|02 81 82 03 3d 3d|3d|02 81 82 03 01 02|10 70|37",
     "<STX>AB<secret><ETB><check><check><STX><secret><ETX><check><check>"
     "<STX><secret><ETX><check><check><EOT>"},
    {"3270", "bsc", "ebcdic", "37|10 02 c1 c2 37 10 10 03 10 03 11 22|10 61|37",
     "<DLE><STX>AB<secret><DLE><ETX><check><check><EOT>"},
    {"3270", "bsc", "ebcdic", "37|81 82 83 03 3d 37", "<secret><ETX><check><check>"},
    {"tty", NULL, "ascii", "0d|61 13 11 62 15 0d", "<secret><DC3><DC1><secret>"},
    {"tty", NULL, "ita2", "08|03 13 11 08", "<secret>"},
};

TEST_EACH(line_control_is_never_hidden, COUNT(concealed_dialogues))
{
    struct station station = {.secrecy.asked = true};
    const struct circuit circuit = {.stations = (struct station *[]){&station},
                                    .station_count = 1};
    struct line_settings line;
    struct error error;
    struct buffer shown = {0};
    bool inbound = false;
    char *end;

    line_settings_init(&line,
                       discipline_find(concealed_dialogues[_i].terminal,
                                       concealed_dialogues[_i].procedure, &error));
    ck_assert(line_settings_set(&line, "code", concealed_dialogues[_i].code, &error));
    struct trace *trace = trace_new(&line);

    for (const char *hex = concealed_dialogues[_i].dialogue; *hex != '\0';) {
        const uint8_t byte = (uint8_t)strtoul(hex, &end, 16);

        if (inbound)
            trace_input(trace, &circuit, &byte, 1, 0);
        else
            trace_output(trace, &byte, 1, 0);
        inbound ^= *end == '|';
        hex = end + (*end == '|');
    }
    trace_read(trace, &(struct trace_reader){0}, show_text, &shown);
    ck_assert_str_eq(buffer_text(&shown), concealed_dialogues[_i].shown);
    buffer_free(&shown);
    trace_end(trace);
    line_settings_free(&line);
}

static void show_packet(void *context, const struct capture_packet *packet)
{
    buffer_printf(context, "%s/%u ",
                  packet->kind == CAPTURE_PARITY_ERROR ? "parity" : packet->comment,
                  packet->signals);
}

TEST(marks_are_for_captures_and_do_not_count_a_secrets_keys)
{
    const struct line_settings line = {.discipline = &ibm2741_discipline,
                                       .code = "ebcd"};
    struct station station = {.secrecy.asked = true};
    const struct circuit secret_circuit = {.stations = (struct station *[]){&station},
                                           .station_count = 1};
    struct trace *trace = trace_new(&line);
    struct buffer shown = {0};

    trace_signals(trace, MODEM_DSR, 0);
    trace_signals(trace, MODEM_DSR, 0);
    trace_input(trace, &open_circuit, (const uint8_t[]){0x34}, 1, 0);
    trace_mark(trace, CAPTURE_PARITY_ERROR, 0);
    for (int key = 0; key < 3; key++) {
        trace_input(trace, &secret_circuit, (const uint8_t[]){0x23}, 1, 0);
        trace_mark(trace, CAPTURE_PARITY_ERROR, 0);
    }
    trace_read(trace, &(struct trace_reader){0}, show, &shown);
    assert_text(shown, "<(D)><secret> [34]");
    buffer_clear(&shown);
    trace_read_packets(trace, &(struct trace_reader){0}, show_packet, &shown);
    assert_text(shown, "/8 <(D)>/8 parity/8 <secret>/8 ");
    buffer_free(&shown);
    trace_end(trace);
}
