#include "support/test.h"
#include "util/endpoint.h"
#include "util/queue.h"
#include "util/utf8.h"

TEST(buffer_is_a_queue_under_random_use)
{
    struct buffer buffer = {0};
    uint64_t seed = 1;
    uint8_t next_in = 0;
    uint8_t next_out = 0;

    for (int round = 0; round < 2000; round++) {
        for (uint32_t n = random_below(&seed, 50); n > 0; n--)
            buffer_add_byte(&buffer, next_in++);
        const size_t taken = random_below(&seed, (uint32_t)buffer.length + 1);
        next_out += taken;
        buffer_consume(&buffer, taken);
        ck_assert(buffer.length == 0 || buffer_bytes(&buffer)[0] == next_out);
        ck_assert_int_eq(buffer_bytes(&buffer)[buffer.length], 0);
    }
    ck_assert_uint_le(buffer.capacity, 2048);
    buffer_free(&buffer);
}

TEST(split_characters_are_joined_and_bad_ones_replaced)
{
    struct utf8_joiner joiner = {0};
    struct buffer text = {0};

    utf8_join(&joiner, "a\xE2\x82", 3, &text);
    ck_assert_str_eq(buffer_text(&text), "a");
    utf8_join(&joiner, "\xAC\xC3z\xC0\xAF", 5, &text);
    ck_assert_str_eq(buffer_text(&text), "a€\uFFFDz\uFFFD\uFFFD");
    buffer_free(&text);
}

TEST(escaped_text_holds_no_controls)
{
    struct buffer text = {0};

    utf8_add_escaped(&text, "é\033[2J\xC2\x9B\n", 9);
    ck_assert_str_eq(buffer_text(&text), "é\\x1b[2J\\x9b\\n");
    buffer_free(&text);
}

TEST(endpoints_need_a_host_and_a_port)
{
    static const char *const bad[] = {"0", ":", "", "a:0", "a:65536", "::1:23", "[:1"};
    struct endpoint endpoint;
    struct error error;

    ck_assert(endpoint_parse(&endpoint, "[::1]:2741", &error));
    ck_assert_str_eq(endpoint.host, "::1");
    ck_assert_int_eq(endpoint.port, 2741);
    endpoint_free(&endpoint);
    for (size_t i = 0; i < COUNT(bad); i++)
        ck_assert_msg(!endpoint_parse(&endpoint, bad[i], &error), "%s", bad[i]);
}

TEST(a_queue_repeats_only_what_was_not_confirmed)
{
    struct queue queue = {0};
    size_t length;

    queue_add(&queue, ORIGIN_CLIENT, "abc", 3);
    queue_add(&queue, ORIGIN_CLIENT, "de", 2);
    queue_take(&queue, 1);
    queue_confirm(&queue, NULL, NULL);
    queue_take(&queue, 2);
    queue_take(&queue, 1);
    queue_rewind(&queue);
    ck_assert_mem_eq(queue_peek(&queue, &length), "bc", 2);
    ck_assert_uint_eq(length, 2);
    ck_assert_uint_eq(queue.bytes, 4);
    queue_free(&queue);
}

TEST(text_in_transit_outlasts_a_rewind_but_not_a_recall)
{
    struct queue queue = {0};
    size_t length;

    queue_add(&queue, ORIGIN_CLIENT, "abc", 3);
    queue_add(&queue, ORIGIN_CLIENT, "def", 3);
    queue_take(&queue, 2);
    const struct queue_place first = queue_dispatch(&queue);
    queue_take(&queue, 1);
    queue_take(&queue, 1);
    queue_dispatch(&queue);
    ck_assert(!queue_has_taken(&queue));
    queue_take(&queue, 1);
    queue_rewind(&queue);
    ck_assert_mem_eq(queue_peek(&queue, &length), "ef", 2);
    ck_assert_uint_eq(queue.bytes, 6);

    queue_arrive(&queue, first, NULL, NULL);
    ck_assert_uint_eq(queue.bytes, 4);
    ck_assert_uint_eq(queue.in_transit, 2);
    queue_recall(&queue);
    ck_assert_mem_eq(queue_peek(&queue, &length), "c", 1);
    ck_assert_uint_eq(length, 1);
    ck_assert_uint_eq(queue.in_transit, 0);
    queue_free(&queue);
}

TEST(a_held_message_blocks_the_queue)
{
    struct queue queue = {0};

    queue_add(&queue, ORIGIN_MESSAGE, "a", 1)->held = true;
    queue_add(&queue, ORIGIN_CLIENT, "b", 1);
    ck_assert(!queue_can_take(&queue));
    queue.head->held = false;
    ck_assert(queue_can_take(&queue));
    queue_free(&queue);
}
