#include "code/bsc.h"

#include <assert.h>
#include <string.h>

#include "code/ascii.h"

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
    .graphics = {0x40, 0xC1, 0xC2, 0xC3, 0xC4, 0xC5, 0xC6, 0xC7, 0xC8, 0xC9, 0x4A,
                 0x4B, 0x4C, 0x4D, 0x4E, 0x4F, 0x50, 0xD1, 0xD2, 0xD3, 0xD4, 0xD5,
                 0xD6, 0xD7, 0xD8, 0xD9, 0x5A, 0x5B, 0x5C, 0x5D, 0x5E, 0x5F, 0x60,
                 0x61, 0xE2, 0xE3, 0xE4, 0xE5, 0xE6, 0xE7, 0xE8, 0xE9, 0x6A, 0x6B,
                 0x6C, 0x6D, 0x6E, 0x6F, 0xF0, 0xF1, 0xF2, 0xF3, 0xF4, 0xF5, 0xF6,
                 0xF7, 0xF8, 0xF9, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F},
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
    .graphics = {0x20, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47, 0x48, 0x49, 0x5B,
                 0x2E, 0x3C, 0x28, 0x2B, 0x21, 0x26, 0x4A, 0x4B, 0x4C, 0x4D, 0x4E,
                 0x4F, 0x50, 0x51, 0x52, 0x5D, 0x24, 0x2A, 0x29, 0x3B, 0x5E, 0x2D,
                 0x2F, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0x7C, 0x2C,
                 0x25, 0x5F, 0x3E, 0x3F, 0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36,
                 0x37, 0x38, 0x39, 0x3A, 0x23, 0x40, 0x27, 0x3D, 0x22},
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

uint8_t bsc_address(const struct bsc_code *code, int number)
{
    assert(number >= 0 && number < BSC_ADDRESSES);
    return code->graphics[number];
}

uint8_t bsc_select_address(const struct bsc_code *code, int unit)
{
    assert(unit >= 0 && unit < BSC_ADDRESSES);
    return code->graphics[BSC_ADDRESSES + unit];
}

int bsc_six_bits(const struct bsc_code *code, uint8_t character)
{
    const uint8_t *found = memchr(code->graphics, character, sizeof code->graphics);

    return found != NULL ? (int)(found - code->graphics) : BSC_NO_ADDRESS;
}

int bsc_address_number(const struct bsc_code *code, uint8_t character)
{
    const int bits = bsc_six_bits(code, character);

    return bits < BSC_ADDRESSES ? bits : BSC_NO_ADDRESS;
}
