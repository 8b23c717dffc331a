#include "job/mishearing.h"

#include <stdbool.h>

enum {
    MOST_CELLS = PROBE_WORD_LENGTH * 2 * (1 + 8 + 2),
    MOST_BYTES = MOST_CELLS / 2,
    /* Line control, shifts and line feeds come round the word, and count for little. */
    COST_OUTSIDE = 2,
    COST_INSIDE = 4,
};

/* The line's level in each half of a sender's bit. It rests at mark afterwards. */
struct wave {
    bool marks[MOST_CELLS];
    size_t length;
};

static void add_level(struct wave *wave, bool mark, double bits)
{
    for (int cell = 0; cell < (int)(2 * bits); cell++)
        wave->marks[wave->length++] = mark;
}

static void add_character(struct wave *wave, const struct framing *sender, uint8_t byte)
{
    add_level(wave, false, 1);
    for (int bit = 0; bit < sender->data_bits; bit++)
        add_level(wave, byte >> bit & 1, 1);
    add_level(wave, true, sender->stop_bits);
}

static bool is_mark(const struct wave *wave, double cell)
{
    return cell >= (double)wave->length || wave->marks[(size_t)cell];
}

/* A UART starts at a fall to space, and samples the middle of each of its own bits. */
static void sample(const struct wave *wave, double cells_per_bit, int data_bits,
                   struct buffer *bytes)
{
    double free_at = 0;

    for (size_t edge = 0; edge < wave->length; edge++) {
        const double middle = (double)edge + cells_per_bit / 2;
        unsigned byte = 0;

        if ((double)edge < free_at || wave->marks[edge] ||
            (edge > 0 && !wave->marks[edge - 1]) || is_mark(wave, middle))
            continue;
        for (int bit = 0; bit < data_bits; bit++)
            byte |= (unsigned)is_mark(wave, middle + (bit + 1) * cells_per_bit) << bit;
        buffer_add_byte(bytes, (uint8_t)byte);
        free_at = middle + (data_bits + 1) * cells_per_bit;
    }
}

static void predict(const struct guess *guess, const struct framing *port, bool spaced,
                    struct buffer *bytes)
{
    const double cells_per_bit = 2 * guess->framing.speed / framing_whole_speed(port);
    struct wave wave = {0};

    for (size_t i = 0; i < PROBE_WORD_LENGTH; i++) {
        add_character(&wave, &guess->framing, guess->word[i]);
        if (spaced || i == PROBE_WORD_LENGTH - 1) {
            sample(&wave, cells_per_bit, port->data_bits, bytes);
            wave.length = 0;
        }
    }
}

static bool is_all_zeros(const struct buffer *bytes)
{
    for (size_t i = 0; i < bytes->length; i++)
        if (buffer_bytes(bytes)[i] != 0)
            return false;
    return bytes->length > 0;
}

/* The cost of editing one into the other. */
static int distance(const struct buffer *predicted, const struct buffer *heard)
{
    const size_t length = LESSER(predicted->length, (size_t)MOST_BYTES);
    int costs[MOST_BYTES + 1];

    /* Adapters differ in how many zeros they make of a long space. */
    if (is_all_zeros(predicted) && is_all_zeros(heard))
        return 0;
    for (size_t i = 0; i <= length; i++)
        costs[i] = (int)i * COST_INSIDE;
    for (size_t at = 0; at < heard->length; at++) {
        int diagonal = costs[0];

        costs[0] += COST_OUTSIDE;
        for (size_t i = 1; i <= length; i++) {
            const bool same = buffer_bytes(predicted)[i - 1] == buffer_bytes(heard)[at];
            const int changed = diagonal + (same ? 0 : COST_INSIDE);
            const int added = costs[i] + (i == length ? COST_OUTSIDE : COST_INSIDE);

            diagonal = costs[i];
            costs[i] = LESSER(LESSER(changed, added), costs[i - 1] + COST_INSIDE);
        }
    }
    return costs[length];
}

/* A hand leaves gaps between characters; a tape or a buffer leaves none. */
int mishearing_distance(const struct guess *guess, const struct framing *port,
                        const struct buffer *heard)
{
    struct buffer spaced = {0}, packed = {0};

    predict(guess, port, true, &spaced);
    predict(guess, port, false, &packed);
    const int by_hand = distance(&spaced, heard), by_tape = distance(&packed, heard);

    buffer_free(&spaced);
    buffer_free(&packed);
    return LESSER(by_hand, by_tape);
}
