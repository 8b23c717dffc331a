#include "fuzz/frames.h"

#include <stdlib.h>
#include <string.h>

#include "code/ascii.h"
#include "code/bsc.h"
#include "code/pttc.h"
#include "discipline/discipline.h"

static void add_pttc(struct script *script, struct buffer *frame)
{
    static const uint8_t words[] = {PTTC_YES, PTTC_NO, PTTC_EOT, PTTC_EOA};
    uint8_t check = PTTC_EOB;

    if (script_flag(script)) {
        buffer_add_byte(frame, words[script_choice(script, COUNT(words))]);
        return;
    }
    if (script_flag(script))
        buffer_add_byte(frame, PTTC_EOA);
    for (struct script text = script_piece(script); text.length > 0;) {
        const uint8_t byte = pttc_with_parity(script_byte(&text) & PTTC_DATA_BITS);

        buffer_add_byte(frame, byte);
        check ^= byte;
    }
    if (script_flag(script))
        buffer_add(frame, (uint8_t[]){PTTC_EOB, check}, 2);
    else
        buffer_add(frame, (uint8_t[]){PTTC_NEW_LINE, PTTC_EOT}, 2);
}

static void add_piece(struct script *script, struct buffer *said)
{
    const struct script piece = script_piece(script);

    buffer_add(said, piece.bytes, piece.length);
}

static void add_ascii_block(struct script *script, const char *address,
                            struct buffer *said)
{
    uint8_t check = 0;

    if (script_flag(script)) {
        buffer_printf(said, "%c%s", ASCII_SOH, address);
        if (script_flag(script))
            buffer_add_byte(said, script_byte(script)); /* a transmission number */
        buffer_add_byte(said, ASCII_STX);
    } else {
        buffer_printf(said, "%c%s", ASCII_STX, script_flag(script) ? address : "");
    }
    add_piece(script, said);
    buffer_add_byte(said, ASCII_ETX);
    for (size_t i = 1; i < said->length; i++)
        check ^= buffer_bytes(said)[i];
    buffer_add_byte(said, check);
}

static void add_ascii(struct script *script, const char *address, struct buffer *frame)
{
    static const uint8_t words[] = {ASCII_ACK, ASCII_EOT, ASCII_NAK, ASCII_ENQ,
                                    ASCII_DLE};
    const size_t kind = script_choice(script, COUNT(words) + 3);
    struct buffer said = {0};

    if (kind < COUNT(words))
        buffer_add_byte(&said, words[kind]);
    else if (kind == COUNT(words))
        add_piece(script, &said);
    else
        add_ascii_block(script, address, &said);
    for (size_t i = 0; i < said.length; i++)
        buffer_add_byte(
            frame, ascii_with_parity(buffer_bytes(&said)[i] & ASCII_BITS, PARITY_EVEN));
    buffer_free(&said);
}

static void add_bsc_block(struct script *script, const struct bsc_code *code,
                          const char *address, struct buffer *said)
{
    if (script_choice(script, 4) == 0)
        buffer_add(said, (uint8_t[]){BSC_SOH, code->percent, code->letter_r}, 3);
    buffer_add_byte(said, BSC_STX);
    if (script_choice(script, 4) != 0) {
        char *colon;

        buffer_add_byte(said, bsc_address(code, (int)strtol(address, &colon, 10)));
        buffer_add_byte(said, bsc_address(code, (int)strtol(colon + 1, NULL, 10)));
    }
    add_piece(script, said);
    buffer_add_byte(said, script_flag(script) ? code->etb : BSC_ETX);
}

static void add_bsc(struct script *script, const struct bsc_code *code,
                    const char *address, struct buffer *frame)
{
    const uint8_t words[] = {code->ack[0], code->ack[1], code->wack, code->rvi,
                             code->eot,    code->enq,    code->nak};
    const size_t after_dle = 4;
    const size_t kind = script_choice(script, COUNT(words) + 3);
    const uint8_t syn = bsc_to_line(code, code->syn);
    struct buffer said = {0};
    uint8_t check[BSC_LONGEST_CHECK];
    uint16_t sum = 0;

    if (kind < after_dle)
        buffer_add_byte(&said, BSC_DLE);
    if (kind < COUNT(words))
        buffer_add_byte(&said, words[kind]);
    else
        add_bsc_block(script, code, address, &said);
    buffer_add(frame, (uint8_t[]){syn, syn}, 2);
    for (size_t i = 0; i < said.length; i++) {
        const uint8_t character = bsc_from_line(code, buffer_bytes(&said)[i]);

        buffer_add_byte(frame, bsc_to_line(code, character));
        sum = i == 0 ? 0 : bsc_check_add(code, sum, character);
    }
    if (kind >= COUNT(words))
        buffer_add(frame, check, bsc_check_bytes(code, sum, check));
    buffer_add_byte(frame, BSC_PAD);
    buffer_free(&said);
}

static void add_transparent(struct script *script, const struct bsc_code *code,
                            const char *address, struct buffer *frame)
{
    struct buffer said = {0};
    uint8_t check[BSC_LONGEST_CHECK];
    uint16_t sum = 0;

    add_bsc_block(script, code, address, &said);
    buffer_add(frame, (uint8_t[]){code->syn, code->syn}, 2);
    for (size_t i = 0; i < said.length; i++) {
        const uint8_t byte = buffer_bytes(&said)[i];

        if (i == 0 || i + 1 == said.length || byte == BSC_DLE)
            buffer_add_byte(frame, BSC_DLE);
        buffer_add_byte(frame, byte);
        sum = i == 0 ? 0 : bsc_check_add(code, sum, byte);
    }
    buffer_add(frame, check, bsc_check_bytes(code, sum, check));
    buffer_free(&said);
}

void frames_add(struct script *script, const struct line_settings *line,
                const char *address, struct buffer *frame)
{
    const char *procedure = line->discipline->procedure;
    const bool is_bsc = procedure != NULL && strcmp(procedure, "bsc") == 0;

    if (is_bsc && !bsc_code_find(line->code)->is_ascii && script_choice(script, 8) == 7)
        add_transparent(script, bsc_code_find(line->code), address, frame);
    else if (is_bsc)
        add_bsc(script, bsc_code_find(line->code), address, frame);
    else if (pttc_find(line->discipline->codes[0]) != NULL)
        add_pttc(script, frame);
    else
        add_ascii(script, address, frame);
}
