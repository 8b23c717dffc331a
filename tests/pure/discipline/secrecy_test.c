#include <stdlib.h>
#include <string.h>

#include "discipline/secrecy.h"
#include "support/test.h"

static void assert_seen(const struct secrecy *secrecy, const char *typed, bool secret,
                        const char *expected)
{
    struct censored *censored =
        secrecy_censor(secrecy, &(struct input){ORIGIN_TERMINAL, typed, strlen(typed),
                                                .secret = secret});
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

static const struct host_signs quiet = {0};
static const struct host_signs prompt = {.prompted = true, .mid_line = true};
static const struct host_signs shell = {.echo_on = true, .mid_line = true};

TEST(a_line_stays_secret_when_the_host_stops_asking_half_way)
{
    struct secrecy secrecy = {0};

    secrecy_note_host(&secrecy, (struct host_signs){.echo_off = true}, 0);
    secrecy_note_host(&secrecy, quiet, SECOND);
    ck_assert_int_eq(secrecy_note_typing(&secrecy, quiet, true, SECOND),
                     VERDICT_SECRET);
    ck_assert_int_eq(secrecy_note_typing(&secrecy, quiet, true, SECOND),
                     VERDICT_PUBLIC);
}

TEST(a_secret_is_not_given_to_the_shell_that_follows_a_time_out)
{
    struct secrecy secrecy = {.traffic = TRAFFIC_CHARACTERS};

    secrecy_note_host(&secrecy, prompt, 0);
    secrecy_note_host(&secrecy, shell, MINUTE);
    ck_assert(secrecy_conceals(&secrecy));
    ck_assert_int_eq(secrecy_note_typing(&secrecy, shell, false, MINUTE),
                     VERDICT_ORPHANED);
    ck_assert_int_eq(secrecy_note_typing(&secrecy, shell, true, MINUTE),
                     VERDICT_ORPHANED);
    ck_assert_int_eq(secrecy_note_typing(&secrecy, shell, true, MINUTE),
                     VERDICT_PUBLIC);
}

TEST(a_secret_is_not_given_to_the_next_host_even_if_that_asks)
{
    struct secrecy secrecy = {0};

    secrecy_note_host(&secrecy, prompt, 0);
    secrecy_note_hang_up(&secrecy, false, 0);
    secrecy_note_host(&secrecy, prompt, SECOND);
    ck_assert_int_eq(secrecy_note_typing(&secrecy, prompt, true, SECOND),
                     VERDICT_ORPHANED);
    ck_assert_int_eq(secrecy_note_typing(&secrecy, prompt, true, SECOND),
                     VERDICT_SECRET);
}

TEST(attention_declines_a_prompt)
{
    struct secrecy secrecy = {.traffic = TRAFFIC_CHARACTERS};

    secrecy_note_host(&secrecy, prompt, 0);
    secrecy_note_attention(&secrecy, SECOND);
    secrecy_note_host(&secrecy, prompt, SECOND);
    secrecy_note_host(&secrecy, shell, MINUTE);
    ck_assert_int_eq(secrecy_note_typing(&secrecy, shell, true, MINUTE),
                     VERDICT_PUBLIC);
}

TEST(the_store_gets_a_reply_without_its_secret_fields)
{
    static const char reply[] = "name=ada\n~pin=1234\n";
    const struct input input = {ORIGIN_FORM_REPLY, reply, sizeof reply - 1,
                                .secret = false};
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
