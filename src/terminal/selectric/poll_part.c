/*
 * A 2740 that has bid sends its message when it is polled, and cannot be told to keep
 * it. So the message is heard out and shown. Record checking is found by sending an
 * empty block, which prints nothing.
 */
#include "terminal/selectric/poll_part.h"

#include <string.h>

#include "code/pttc.h"
#include "util/utf8.h"

/* The manual gives 330 ms to answer a poll, 1,780 ms to answer addressing, and 15 s
 * before a terminal whose operator types nothing drops out. */
#define POLL_TIME (550 * MILLISECOND)
#define ADDRESSING_TIME (2500 * MILLISECOND)
#define DROP_OUT_TIME (16 * SECOND)

enum {
    LETTERS = 26,
    MOTOR_IDLES = 15,
    LONGEST_MESSAGE = 4096,
};

enum step {
    POLLED,
    CLEARED, /* by a bare (C), which only a 2741 answers */
    READING,
    ADDRESSED,
    CHECKED,
};

static bool has_address(const struct poll_exchange *exchange)
{
    return exchange->target.address[0] != '\0';
}

static enum poll_verdict go_on(struct poll_exchange *exchange, enum step step,
                               usec patience)
{
    exchange->step = (int)step;
    exchange->patience = patience;
    return POLL_GO_ON;
}

static void say_call(struct poll_exchange *exchange, bool to_write)
{
    const uint32_t letter = (uint32_t)exchange->target.address[0];

    buffer_add_byte(&exchange->say, PTTC_EOT);
    if (to_write)
        buffer_add_byte(&exchange->say, PTTC_SOA);
    buffer_add_byte(&exchange->say,
                    letter != 0 ? pttc_encode(&pttc_bcd, letter, true) : PTTC_ALL_CALL);
    buffer_add_byte(&exchange->say, PTTC_SPACE);
}

static void call(struct poll_exchange *exchange)
{
    if (has_address(exchange)) {
        say_call(exchange, false);
        return;
    }
    buffer_add_byte(&exchange->say, PTTC_EOT);
    exchange->step = CLEARED;
}

/* Returns how many lower-case vowels and common consonants the text has. */
static size_t decode(const struct buffer *bytes, const struct pttc_code *code,
                     struct buffer *text)
{
    bool upper = false;
    size_t common = 0;

    for (size_t i = 0; i < bytes->length; i++) {
        const uint8_t byte = buffer_bytes(bytes)[i];
        const uint32_t sign = byte == PTTC_NEW_LINE ? '\n'
                              : byte == PTTC_SPACE  ? ' '
                                                    : pttc_graphic(code, byte, upper);

        upper = byte == PTTC_UPPER || (upper && byte != PTTC_LOWER);
        i += byte == PTTC_EOB;
        if (sign != 0)
            utf8_add(text, sign);
        common += sign != 0 && sign < 0x80 && strchr("etaoinshrl", (int)sign) != NULL;
    }
    return common;
}

/* BCD and EBCD have the same letters, so words tell them only from correspondence. */
static void show_message(struct poll_exchange *exchange)
{
    struct buffer bcd = {0};
    struct buffer other = {0};
    const size_t bcd_score = decode(&exchange->kept, &pttc_bcd, &bcd);
    const bool is_other =
        decode(&exchange->kept, &pttc_correspondence, &other) > bcd_score &&
        strcasestr(buffer_text(&bcd), "hello") == NULL;
    const struct buffer *text = is_other ? &other : &bcd;

    poll_finding_message(exchange->finding, exchange->target.address, buffer_text(text),
                         text->length);
    if (strcasestr(buffer_text(text), "hello") != NULL)
        poll_finding_set(exchange->finding, "code",
                         is_other ? "correspondence" : "bcd");
    buffer_free(&bcd);
    buffer_free(&other);
}

static enum poll_verdict send_empty_block(struct poll_exchange *exchange)
{
    buffer_add_byte(&exchange->say, PTTC_EOA);
    /* An even number of idles leaves the LRC the same, whether or not they count. */
    for (int i = 0; !has_address(exchange) && i <= MOTOR_IDLES; i++)
        buffer_add_byte(&exchange->say, PTTC_IDLE);
    buffer_add(&exchange->say, (const uint8_t[]){PTTC_EOB, PTTC_EOB}, 2);
    return go_on(exchange, CHECKED, 2 * POLL_TIME);
}

static enum poll_verdict try_writing(struct poll_exchange *exchange)
{
    if (!has_address(exchange)) {
        buffer_add_byte(&exchange->say, PTTC_EOT);
        return send_empty_block(exchange);
    }
    say_call(exchange, true);
    return go_on(exchange, ADDRESSED, ADDRESSING_TIME);
}

static enum poll_verdict read_on(struct poll_exchange *exchange, size_t from)
{
    struct buffer *kept = &exchange->kept;
    bool is_over = exchange->heard.length == 0 || kept->length > LONGEST_MESSAGE;

    for (size_t i = from; i < exchange->heard.length && !is_over; i++) {
        const uint8_t byte = buffer_bytes(&exchange->heard)[i] & PTTC_BITS;
        const bool is_lrc =
            kept->length > 0 && buffer_bytes(kept)[kept->length - 1] == PTTC_EOB;

        is_over = byte == PTTC_EOT && !is_lrc;
        if (!is_over)
            buffer_add_byte(kept, is_lrc ? PTTC_IDLE : byte);
        if (is_lrc)
            buffer_add_byte(&exchange->say, PTTC_YES);
    }
    if (!is_over && exchange->say.length == 0)
        return go_on(exchange, READING, DROP_OUT_TIME);
    show_message(exchange);
    buffer_clear(kept);
    return is_over ? try_writing(exchange) : go_on(exchange, READING, DROP_OUT_TIME);
}

static enum poll_verdict found(struct poll_exchange *exchange)
{
    const char *code = NULL;

    for (const struct setting_value *row = exchange->finding->keys; row->key != NULL;
         row++)
        if (strcmp(row->key, "code") == 0)
            code = row->value;
    if (code == NULL && exchange->finding->count == 0)
        poll_finding_note(exchange->finding,
                          "A 2740's answers do not show its code. If the greeting is "
                          "gibberish, set code = correspondence.");
    if (code == NULL || strcmp(code, "bcd") == 0)
        poll_finding_note(exchange->finding,
                          "If only the greeting's signs are wrong, set code = ebcd.");
    buffer_add_byte(&exchange->say, PTTC_EOT);
    return POLL_PRESENT;
}

static enum poll_verdict judge(struct poll_exchange *exchange)
{
    const struct buffer *heard = &exchange->heard;
    const uint8_t first = buffer_bytes(heard)[0] & PTTC_BITS;
    const uint8_t last =
        heard->length > 0 ? buffer_bytes(heard)[heard->length - 1] & PTTC_BITS : 0;

    switch ((enum step)exchange->step) {
    case CLEARED:
        if (heard->length > 0)
            return POLL_FOREIGN;
        say_call(exchange, false);
        return go_on(exchange, POLLED, 0);
    case POLLED:
        if (first == PTTC_EOA)
            return read_on(exchange, 1);
        return first == PTTC_NO && heard->length == 1 && has_address(exchange)
                   ? try_writing(exchange)
                   : POLL_NOBODY;
    case READING:
        return read_on(exchange, 0);
    case ADDRESSED:
        if (last == PTTC_YES)
            return send_empty_block(exchange);
        if (last != PTTC_NO)
            return POLL_NOBODY;
        poll_finding_note(exchange->finding,
                          "Station %s is not ready to print, so it cannot show whether "
                          "it has checking. Has it paper?",
                          exchange->target.address);
        break;
    case CHECKED:
        if (last == PTTC_YES || last == PTTC_NO)
            poll_finding_set(exchange->finding, "checking", "yes");
        break;
    }
    return found(exchange);
}

static bool letter_at(size_t rank, struct poll_target *target)
{
    target->address[0] = (char)('A' + rank);
    return rank < LETTERS;
}

static const struct poll_straps straps[] = {
    {(const double[]){134.5, 0}, .likelihood = 240},
    {(const double[]){600, 75, 0}, .likelihood = 120},
    {0},
};

const struct poll_part ibm2740_station_part = {straps, POLL_TIME, .target = letter_at,
                                               .call = call, .judge = judge};
const struct poll_part ibm2740_transmit_part = {straps, POLL_TIME, .call = call,
                                                .judge = judge};
