/*
 * TEST(name) defines a Check test and registers it in a suite named after its file,
 * so that none can be forgotten. CK_RUN_SUITE=text/form runs one suite.
 */
#ifndef SUPPORT_TEST_H
#define SUPPORT_TEST_H

#include <check.h>
#include <stdint.h>
#include <string.h>

#include "util/buffer.h"

void test_register(const char *file, const TTest *test, int rounds);

/* Runs `rounds` times, with the round in _i: for a table of cases, or as a seed. */
#define TEST_EACH(name, rounds)                                                        \
    static const TTest *name;                                                          \
    __attribute__((constructor)) static void name##_register(void)                     \
    {                                                                                  \
        test_register(__FILE__, name, (int)(rounds));                                  \
    }                                                                                  \
    START_TEST(name)

#define TEST(name) TEST_EACH(name, 1)

#define assert_text(buffer, text) ck_assert_str_eq(buffer_text(&(buffer)), text)
#define assert_contains(text, part)                                                    \
    do {                                                                               \
        const char *const whole_ = (text);                                             \
        const char *const part_ = (part);                                              \
        ck_assert_msg(whole_ != NULL && strstr(whole_, part_) != NULL,                 \
                      "\"%.2000s\" lacks \"%s\"", whole_ != NULL ? whole_ : "(null)",  \
                      part_);                                                          \
    } while (0)

/* "34 7C" to bytes and back. A result lasts until the next call. */
const struct buffer *from_hex(const char *hex);
const char *to_hex(const uint8_t *bytes, size_t length);
const char *hex_of(const struct buffer *bytes);

/* The next number below `bound` in the sequence that began with *seed. */
uint32_t random_below(uint64_t *seed, uint32_t bound);

#endif
