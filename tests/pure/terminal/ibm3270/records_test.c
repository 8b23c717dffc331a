#include "terminal/ibm3270/records.h"

#include <stdlib.h>

#include "discipline/secrecy.h"
#include "support/test.h"

/* An erase and write with one field, whose attribute 4C is "not displayed". */
TEST_EACH(a_record_in_flight_conceals_input_only_if_it_hides_a_field, 2)
{
    const char record[] = {'\xF5', '\xC3', '\x1D', _i == 1 ? '\x4C' : '\x40'};
    const int64_t memory = 0;
    struct queue output = {0};
    struct secrecy secrecy = {.output = &output,
                              .screen_memory = &memory,
                              .format = &ibm3270_record_format,
                              .screen = ibm3270_record_format.new_screen(24, 80)};

    queue_add(&output, ORIGIN_RECORD, record, sizeof record);
    secrecy_expect_input(&secrecy, false);
    ck_assert_int_eq(secrecy_conceals(&secrecy), _i == 1);
    free(secrecy.screen);
    queue_free(&output);
}
