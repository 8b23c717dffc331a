#include "code/bsc.h"

#include <assert.h>
#include <string.h>

#include "code/ascii.h"
#include "code/ebcdic.h"

enum {
    CRC16_POLYNOMIAL = 0xA001 /* x^16 + x^15 + x^2 + 1, lowest bit first */
};

const struct bsc_code bsc_ebcdic = {
    .syn = 0x32,
    .etb = 0x26,
    .eot = 0x37,
    .enq = 0x2D,
    .nak = 0x3D,
    .ack = {0x70, 0x61},
    .wack = 0x6B,
    .rvi = 0x7C,
    .percent = 0x6C,
    .letter_r = 0xD9,
    .general = 0x7F,
    .check_length = 2,
};

const struct bsc_code bsc_ascii = {
    .is_ascii = true,
    .syn = 0x16,
    .etb = 0x17,
    .eot = 0x04,
    .enq = 0x05,
    .nak = 0x15,
    .ack = {'0', '1'},
    .wack = ';',
    .rvi = '<',
    .percent = '%',
    .letter_r = 'R',
    .general = '"',
    .check_length = 1,
};

const struct bsc_code *bsc_code_find(const char *name)
{
    if (strcmp(name, "ascii") == 0)
        return &bsc_ascii;
    return strcmp(name, "ebcdic") == 0 ? &bsc_ebcdic : NULL;
}

uint8_t bsc_to_line(const struct bsc_code *code, uint8_t character)
{
    return code->is_ascii ? ascii_with_parity(character, PARITY_ODD) : character;
}

uint8_t bsc_from_line(const struct bsc_code *code, uint8_t byte)
{
    return code->is_ascii ? byte & ASCII_BITS : byte;
}

bool bsc_parity_ok(const struct bsc_code *code, uint8_t byte)
{
    return !code->is_ascii || ascii_parity_ok(byte, PARITY_ODD);
}

static uint16_t crc16(uint16_t crc, uint8_t byte)
{
    crc ^= byte;
    for (int bit = 0; bit < 8; bit++)
        crc = crc & 1 ? crc >> 1 ^ CRC16_POLYNOMIAL : crc >> 1;
    return crc;
}

uint16_t bsc_check_add(const struct bsc_code *code, uint16_t sum, uint8_t character)
{
    return code->is_ascii ? (sum ^ character) & ASCII_BITS : crc16(sum, character);
}

size_t bsc_check_bytes(const struct bsc_code *code, uint16_t sum,
                       uint8_t bytes[BSC_LONGEST_CHECK])
{
    bytes[0] = bsc_to_line(code, (uint8_t)sum);
    bytes[1] = (uint8_t)(sum >> 8);
    return code->check_length;
}

static uint8_t graphic(const struct bsc_code *code, int six_bits)
{
    const uint8_t character = ebcdic_six_bit((unsigned)six_bits);

    return code->is_ascii ? ebcdic_to_ascii(character) : character;
}

uint8_t bsc_address(const struct bsc_code *code, int number)
{
    assert(number >= 0 && number < BSC_ADDRESSES);
    return graphic(code, number);
}

uint8_t bsc_select_address(const struct bsc_code *code, int unit)
{
    assert(unit >= 0 && unit < BSC_ADDRESSES);
    return graphic(code, BSC_ADDRESSES + unit);
}

int bsc_six_bits(const struct bsc_code *code, uint8_t character)
{
    const int bits = (code->is_ascii ? ebcdic_from_ascii(character) : character) & 0x3F;

    return graphic(code, bits) == character ? bits : BSC_NO_ADDRESS;
}

int bsc_address_number(const struct bsc_code *code, uint8_t character)
{
    const int bits = bsc_six_bits(code, character);

    return bits < BSC_ADDRESSES ? bits : BSC_NO_ADDRESS;
}
