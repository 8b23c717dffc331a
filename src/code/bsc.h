/*
 * Binary synchronous communication in its two codes: control characters, block checks
 * and addresses (TD820 Series Terminals, 2553 2870, 3.7.6.2 and table 19).
 *
 * ASCII characters are given in seven bits; on the line each has odd parity.
 */
#ifndef CODE_BSC_H
#define CODE_BSC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* These are the same in both codes. */
enum {
    BSC_SOH = 0x01,
    BSC_STX = 0x02,
    BSC_ETX = 0x03,
    BSC_DLE = 0x10,
    BSC_ITB = 0x1F,
    BSC_PAD = 0xFF, /* as it is on the line */
};

enum {
    BSC_ADDRESSES = 32, /* units on a line, and devices on a unit */
    BSC_NO_ADDRESS = -1,
    BSC_LONGEST_CHECK = 2,
};

struct bsc_code {
    bool is_ascii;
    uint8_t syn, etb, eot, enq, nak;
    uint8_t ack[2], wack, rvi; /* each follows DLE */
    uint8_t percent, letter_r; /* the heading of a status message */
    uint8_t general;           /* the device address of a general poll */
    size_t check_length;
};

extern const struct bsc_code bsc_ebcdic;
extern const struct bsc_code bsc_ascii;

/* "ascii" or "ebcdic"; NULL for any other name. */
const struct bsc_code *bsc_code_find(const char *name);

/* A character as the line carries it, and back. Only ASCII has parity. */
uint8_t bsc_to_line(const struct bsc_code *code, uint8_t character);
uint8_t bsc_from_line(const struct bsc_code *code, uint8_t byte);
bool bsc_parity_ok(const struct bsc_code *code, uint8_t byte);

/* The sum starts at 0. It is an LRC in ASCII; in EBCDIC, a CRC-16, low byte first. */
uint16_t bsc_check_add(const struct bsc_code *code, uint16_t sum, uint8_t character);
/* Writes the check as the line carries it, and returns `check_length`. */
size_t bsc_check_bytes(const struct bsc_code *code, uint16_t sum,
                       uint8_t bytes[BSC_LONGEST_CHECK]);

/* A unit's address for a poll, or a device's address. `number` is from 0 to 31. */
uint8_t bsc_address(const struct bsc_code *code, int number);
uint8_t bsc_select_address(const struct bsc_code *code, int unit);
/* The reverse of bsc_address; BSC_NO_ADDRESS if the character is not such an address.
 */
int bsc_address_number(const struct bsc_code *code, uint8_t character);
/* The six bits that a character stands for in an address or a status, or
 * BSC_NO_ADDRESS. */
int bsc_six_bits(const struct bsc_code *code, uint8_t character);

#endif
