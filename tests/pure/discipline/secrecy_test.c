#include <stdlib.h>
#include <string.h>

#include "discipline/secrecy.h"
#include "support/test.h"

static void assert_seen(const struct secrecy *secrecy, const char *typed, bool secret,
                        const char *expected)
{
    struct censored *censored = secrecy_censor(
        secrecy, &(struct input){ORIGIN_TERMINAL, typed, strlen(typed), secret});
    size_t length = 0;
    const char *text = censored != NULL ? censored_text(censored, &length) : "";

    ck_assert_uint_eq(length, strlen(expected));
    ck_assert_mem_eq(text, expected, length);
    free(censored);
}

TEST(a_secret_shows_neither_its_text_nor_its_length)
{
    const struct secrecy secrecy = {0};

    assert_seen(&secrecy, "sesa", true, "");
    assert_seen(&secrecy, "me\n", true, "(hidden)\n");
    assert_seen(&secrecy, "ls\n", false, "ls\n");
}

TEST(a_prompt_asks_for_a_secret_unless_the_host_echoes)
{
    struct secrecy secrecy = {0};

    secrecy_note_host(&secrecy, (struct host_signs){.prompted = true, .echo_on = true},
                      0);
    ck_assert(!secrecy_is_asked(&secrecy));
    ck_assert(secrecy_note_host(&secrecy, (struct host_signs){.prompted = true}, 0));
    ck_assert(secrecy_is_asked(&secrecy));
}

TEST(a_line_stays_secret_when_the_host_stops_asking_half_way)
{
    const struct host_signs none = {0};
    struct secrecy secrecy = {0};

    secrecy_note_host(&secrecy, (struct host_signs){.echo_off = true}, 0);
    secrecy_note_host(&secrecy, none, SECOND);
    ck_assert(secrecy_note_typing(&secrecy, none, true, 2 * SECOND));
    ck_assert(!secrecy_note_typing(&secrecy, none, true, 3 * SECOND));
}

TEST(the_store_gets_a_reply_without_its_secret_fields)
{
    static const char reply[] = "name=ada\n~pin=1234\n";
    const struct input input = {ORIGIN_FORM_REPLY, reply, sizeof reply - 1, false};
    struct queue queue = {.last_id = 6};
    struct queue scratch = {0};
    struct message *message = queue_add(&queue, input.origin, reply, input.length);
    struct buffer text = {0};

    secrecy_note_input(&(struct secrecy){0}, &input, message);
    const struct message *stored = secrecy_storable(message, &scratch);

    buffer_add(&text, stored->text, stored->length);
    ck_assert_int_eq(stored->id, 7);
    assert_contains(buffer_text(&text), "name=ada\n");
    ck_assert_ptr_null(strstr(buffer_text(&text), "1234"));
    message->secret = true;
    ck_assert_ptr_null(secrecy_storable(message, &scratch));
    buffer_free(&text);
    queue_free(&scratch);
    queue_free(&queue);
}
