#include "job/tape.h"
#include "job/wrap.h"
#include "support/test.h"

static const struct framing asr33 = {110, 8, 2, false};
static const struct framing telex = {50, 5, 1.5, false};
static const struct framing fast = {9600, 8, 1, false};
static const struct tape_options by_codes = {
    .reader = TAPE_BY_CODES, .punch = TAPE_BY_CODES, .xon_xoff = true};

/* A UART that runs at its own speed, with a plug on it or not. */
struct rig {
    struct job *job;
    struct wire wire;
    usec now;
    usec character_time;
    usec next_out;
    struct buffer uart;
    struct buffer sent;
    bool plugged;
    size_t lose_every;
    unsigned driven;
    unsigned unwired;
};

static void rig_start(struct rig *rig, struct job *job)
{
    ck_assert_ptr_nonnull(job);
    rig->job = job;
    wire_init(&rig->wire, &job->framing, true);
    if (rig->character_time == 0)
        rig->character_time = rig->wire.character_time;
    job->wire = &rig->wire;
    job->sensed = rig->driven;
    job->type->start(job, rig->now);
}

static void rig_free(struct rig *rig)
{
    rig->job->type->free(rig->job);
    wire_free(&rig->wire);
    buffer_free(&rig->uart);
    buffer_free(&rig->sent);
}

static void wrap_signals(struct rig *rig)
{
    struct job *job = rig->job;

    rig->driven = (rig->driven | job->to_raise) & ~job->to_drop;
    job->to_raise = job->to_drop = 0;
    job->sensed = rig->driven | (rig->driven & MODEM_RTS ? MODEM_CTS : 0) |
                  (rig->driven & MODEM_DTR ? MODEM_DSR | MODEM_CARRIER : 0);
    job->sensed &= ~rig->unwired;
}

static void shift_out(struct rig *rig)
{
    const uint8_t byte = *buffer_bytes(&rig->uart);

    buffer_consume(&rig->uart, 1);
    buffer_add_byte(&rig->sent, byte);
    rig->next_out += rig->character_time;
    if (rig->plugged && (rig->lose_every == 0 || rig->sent.length % rig->lose_every))
        job_receive(rig->job, &byte, 1, rig->now);
}

/* Goes from deadline to deadline, so that a job that names a late one is caught. */
static void run_for(struct rig *rig, usec duration)
{
    const usec end = rig->now + duration;

    while (!rig->job->finished && rig->now < end) {
        usec next = rig->job->type->advance(rig->job, rig->now);
        const size_t due = wire_due(&rig->wire, rig->now);

        wrap_signals(rig);
        if (rig->job->finished)
            break;
        if (due > 0) {
            if (rig->uart.length == 0)
                rig->next_out = rig->now + rig->character_time;
            buffer_add(&rig->uart, buffer_bytes(&rig->wire.queue), due);
            wire_release(&rig->wire, due, rig->now);
            continue;
        }
        next = usec_earlier(usec_earlier(next, end), wire_due_at(&rig->wire));
        if (rig->uart.length > 0)
            next = usec_earlier(next, rig->next_out);
        rig->now = usec_later(rig->now, next);
        if (rig->uart.length > 0 && rig->now == rig->next_out)
            shift_out(rig);
    }
}

static void hear(struct rig *rig, const char *hex)
{
    const struct buffer *bytes = from_hex(hex);

    job_receive(rig->job, buffer_bytes(bytes), bytes->length, rig->now);
}

static const struct wrap_report *run_wrap(struct rig *rig,
                                          const struct framing *framing, size_t count)
{
    struct job *job = wrap_new(framing, count, false);

    job->has_signals = true;
    rig_start(rig, job);
    run_for(rig, HOUR);
    ck_assert(job->finished);
    return wrap_report(job);
}

static const struct {
    const char *sent, *heard;
    unsigned changed, lost, inserted;
} comparisons[] = {
    {"55 AA 55 AA 55 AA", "55 AA 55 AA 55 AA", 0, 0, 0},
    {"55 AA 55 AA 55 AA", "55 55 AA 55 AA", 0, 1, 0},
    {"55 AA 55 AA 55 AA", "55 AA 13 55 AA 55 AA", 0, 0, 1},
    {"55 AA 55 AA 55 AA 55", "55 13 14 AA 55 AA 55", 2, 0, 0},
    {"55 AA 55 AA 55 AA", "55 2A 55 2A 55 2A", 3, 0, 0},
    {"01 02 03 04 05 06 07 08", "01 03 04 05 06 77 07 08", 0, 1, 1},
    {"01 02 03 04 05 06 07 08 09 0A 0B 0C 0D", "01 0C 0D", 0, 10, 0},
    {"01 02 03", "01", 0, 2, 0},
    {"01", "01 02 03", 0, 0, 2},
};

TEST_EACH(a_fault_counts_once_and_by_its_kind, COUNT(comparisons))
{
    const struct buffer *bytes = from_hex(comparisons[_i].sent);
    struct tally tally = {.data_bits = 8};
    struct buffer sent = {0};

    buffer_add(&sent, buffer_bytes(bytes), bytes->length);
    tally_compare(&tally, &sent, from_hex(comparisons[_i].heard));
    ck_assert_uint_eq(tally.changed, comparisons[_i].changed);
    ck_assert_uint_eq(tally.lost, comparisons[_i].lost);
    ck_assert_uint_eq(tally.inserted, comparisons[_i].inserted);
    buffer_free(&sent);
}

TEST_EACH(any_noise_is_accounted_for, 20)
{
    uint64_t seed = (uint64_t)_i + 1;
    struct tally tally = {.data_bits = 8};
    struct buffer sides[2] = {0};

    for (uint32_t n = random_below(&seed, 200); n > 0; n--)
        buffer_add_byte(&sides[random_below(&seed, 2)], random_below(&seed, 3));
    tally_compare(&tally, &sides[0], &sides[1]);
    ck_assert_uint_eq(sides[0].length - tally.lost, sides[1].length - tally.inserted);
    buffer_free(&sides[0]);
    buffer_free(&sides[1]);
}

static const struct framing *const framings[] = {&asr33, &telex, &fast};

TEST_EACH(a_good_loop_passes_in_a_few_seconds, COUNT(framings))
{
    struct rig rig = {.plugged = true, .driven = MODEM_DTR};
    const struct wrap_report *report = run_wrap(&rig, framings[_i], 0);

    ck_assert(report->passed);
    ck_assert_double_eq_tol(report->speed, framings[_i]->speed, report->speed / 500);
    ck_assert_int_lt(rig.now, 7 * SECOND);
    ck_assert_uint_eq(rig.driven, MODEM_DTR);
    rig_free(&rig);
}

TEST(a_long_enough_test_sends_every_value)
{
    struct rig rig = {.plugged = true};

    ck_assert_uint_eq(run_wrap(&rig, &asr33, 256)->values, 256);
    for (int value = 0; value < 256; value++)
        ck_assert_ptr_nonnull(memchr(buffer_bytes(&rig.sent), value, rig.sent.length));
    rig_free(&rig);
}

TEST(a_terminal_left_on_the_line_gets_two_rub_outs)
{
    struct rig rig = {.driven = MODEM_DTR};

    ck_assert(!run_wrap(&rig, &asr33, 0)->passed);
    assert_contains(rig.job->failure.text, "nothing came back");
    ck_assert_str_eq(hex_of(&rig.sent), "FF FF");
    ck_assert_int_lt(rig.now, 3 * SECOND);
    rig_free(&rig);
}

TEST_EACH(an_adapter_at_another_speed_is_caught, 2)
{
    const struct framing actual = {_i == 0 ? 300 : 75, 8, 2, false};
    struct rig rig = {.plugged = true,
                      .character_time = framing_character_time(&actual)};
    const struct wrap_report *report = run_wrap(&rig, &asr33, 0);

    ck_assert(report->speed_is_wrong && !report->passed);
    ck_assert_double_eq_tol(report->speed, actual.speed, 1);
    ck_assert_uint_eq(report->errors, 0);
    rig_free(&rig);
}

TEST(a_dead_signal_is_named)
{
    struct rig rig = {.plugged = true, .unwired = MODEM_CARRIER};
    const struct wrap_report *report = run_wrap(&rig, &fast, 10);

    ck_assert_uint_eq(report->wrong_signals, MODEM_CARRIER);
    ck_assert(!report->passed);
    rig_free(&rig);
}

TEST(losses_end_the_error_free_runs)
{
    struct rig rig = {.plugged = true, .lose_every = 100};
    const struct wrap_report *report = run_wrap(&rig, &fast, 2000);

    ck_assert_uint_eq(report->tally.lost, rig.sent.length / 100);
    ck_assert_uint_eq(report->errors, report->tally.lost);
    ck_assert_uint_eq(tally_class_floor(6), 512);
    ck_assert_uint_eq(report->tally.runs[6], report->tally.lost);
    rig_free(&rig);
}

static void start_punch(struct rig *rig, const struct tape_options *options,
                        const char *hex, size_t leader, size_t trailer)
{
    const struct tape_punching punching = {from_hex(hex), leader, trailer};
    struct job *job = tape_punch(&asr33, options, &punching, &(struct error){{0}});

    job->has_signals = true;
    rig_start(rig, job);
}

/* On a half-duplex loop, the DC3 in the tape comes back and must not hold it up. */
TEST_EACH(a_tape_is_punched_untouched_between_dc2_and_dc4, 2)
{
    struct tape_options options = by_codes;
    struct rig rig = {.plugged = _i};

    options.half_duplex = _i;
    start_punch(&rig, &options, "13 0A FF 61 62 63", 2, 1);
    run_for(&rig, MINUTE);
    ck_assert(rig.job->finished && !job_has_failed(rig.job));
    ck_assert_str_eq(hex_of(&rig.sent), "12 00 00 13 0A FF 61 62 63 00 14");
    rig_free(&rig);
}

TEST(xoff_holds_the_punch_and_cancelling_stops_it)
{
    struct rig rig = {0};

    start_punch(&rig, &by_codes, "01", 1000, 0);
    run_for(&rig, SECOND);
    size_t before = rig.sent.length;
    hear(&rig, "93");
    run_for(&rig, MINUTE);
    ck_assert_uint_le(rig.sent.length, before + 2);
    hear(&rig, "11");
    run_for(&rig, SECOND);
    ck_assert_uint_ge(rig.sent.length, before + 9);
    before = rig.sent.length;
    job_cancel(rig.job, "stop", rig.now);
    run_for(&rig, SECOND);
    ck_assert(rig.job->finished);
    ck_assert_uint_le(rig.sent.length, before + 3);
    ck_assert_int_eq(buffer_bytes(&rig.sent)[rig.sent.length - 1], 0x14);
    rig_free(&rig);
}

TEST(a_signal_keeps_the_punch_on_for_every_frame)
{
    struct rig rig = {0};

    start_punch(&rig, &(struct tape_options){.punch = TAPE_BY_RTS}, "01 02 03", 0, 0);
    while (!rig.job->finished) {
        run_for(&rig, MILLISECOND);
        ck_assert(rig.uart.length == 0 || rig.driven == MODEM_RTS);
    }
    ck_assert_str_eq(hex_of(&rig.sent), "01 02 03");
    ck_assert_uint_eq(rig.driven, 0);
    rig_free(&rig);
}

TEST_EACH(reading_ends_at_a_pause_or_a_count, 2)
{
    const struct tape_reading reading = {_i ? 3 : 0, MINUTE, 3 * SECOND};
    struct tape_options options = by_codes;
    struct rig rig = {0};

    options.even_parity = true;
    rig_start(&rig, tape_read(&asr33, &options, &reading));
    run_for(&rig, 30 * SECOND);
    hear(&rig, "00 13");
    run_for(&rig, 2 * SECOND);
    hear(&rig, "FF 0D");
    run_for(&rig, 4 * SECOND);
    ck_assert(rig.job->finished && !job_has_failed(rig.job));
    ck_assert_str_eq(hex_of(tape_bytes_read(rig.job)), _i ? "00 13 FF" : "00 13 FF 0D");
    ck_assert_str_eq(hex_of(&rig.sent), "11 93");
    rig_free(&rig);
}

TEST(bytes_that_the_line_cannot_carry_are_refused)
{
    const struct tape_punching punching = {from_hex("1F 20"), 0, 0};
    struct error error;

    ck_assert_ptr_null(tape_punch(&telex, &by_codes, &punching, &error));
    assert_contains(error.text, "byte 2 of the file is 20");
    ck_assert_ptr_null(tape_ipl(&telex, &by_codes, from_hex("01"), &error));
    assert_contains(error.text, "needs 8 bits");
}
