#include <ctype.h>

#include "support/test.h"
#include "text/key_names.h"
#include "text/key_reader.h"

/* Without the marks, but an interrupt is shown as a dagger. */
static void assert_keys(struct buffer *keys, const char *wanted)
{
    struct buffer shown = {0};

    for (const uint8_t *at = buffer_bytes(keys); *at != '\0'; at++)
        if (*at == KEY_MARK_INTERRUPT)
            buffer_add_text(&shown, "†");
        else if (*at != KEY_MARK_EXACT)
            buffer_add_byte(&shown, *at);
    ck_assert_str_eq(buffer_text(&shown), wanted);
    buffer_free(&shown);
    buffer_free(keys);
}

static void type(struct key_reader *reader, const char *typed, struct buffer *keys)
{
    key_reader_read(reader, typed, strlen(typed), keys);
}

static const char *const lines[][2] = {
    {"ls ..bar wc\n", "ls | wc\n"},
    {"sort ..GT.out ..Lt\n", "sort >out <\n"},
    {"a..bar.b..gt...gt.c...lt.\n", "a|b>>c.<\n"},
    {"..eof\n..EOF.\n\n", "\004\004\n"},
    {"a ..eof\n", "a \004\n"},
    {"..int\nb\n", "†b\n"},
    {"..esc.:wq..tab...c-a...C-Z\n", "\033:wq\t\001..C-Z\n"},
    {"..c-z ..esc\n", "\032 \033\n"},
    {"main..bar ../x ..nosuch ..ba ..barn ...bar ..bar/ . .. ..c-1.\n", NULL},
    {"é..bar ..é. ..fep\n", NULL},
    {"..dots.bar ..dot..bar\n", "..bar ..bar\n"},
    {"..cap.jo ..caps.path..caps.s ..caps.a\nb\n", "Jo PATHs A\nb\n"},
    {"q..nr.\n", "q"},
    {"lé..erase.s..gt...bs.\n..erase.", "ls\n\177"},
    {"a\nrm x..kill.ls\n", "a\n\025ls\n"},
};

TEST_EACH(names_are_read_wherever_the_line_is_split, COUNT(lines))
{
    const char *typed = lines[_i][0];

    for (size_t split = 0; split <= strlen(typed); split++) {
        struct key_reader reader = {0};
        struct buffer keys = {0};

        key_reader_read(&reader, typed, split, &keys);
        type(&reader, typed + split, &keys);
        ck_assert(key_reader_patience(&reader) == 0);
        assert_keys(&keys, lines[_i][1] != NULL ? lines[_i][1] : typed);
    }
}

TEST(dots_are_let_go_and_a_slow_name_takes_them_back)
{
    struct key_reader reader = {0};
    struct buffer keys = {0};

    type(&reader, "cd ..", &keys);
    assert_keys(&keys, "cd ");
    ck_assert(key_reader_patience(&reader) == 2 * SECOND);
    key_reader_let_go(&reader, &keys);
    assert_keys(&keys, "..");
    ck_assert(key_reader_patience(&reader) == 0);
    type(&reader, "/x ..", &keys);
    key_reader_let_go(&reader, &keys);
    type(&reader, "bar ", &keys);
    assert_keys(&keys, "/x ..\b\b| ");
}

TEST(every_sign_has_a_name_that_types_it_and_is_in_the_help)
{
    struct buffer help = {0};

    key_names_help(40, &help);
    for (int code = '!'; code <= '~'; code++) {
        const char sign = (char)code;
        const char *name = key_name_of_sign(sign);
        struct key_reader reader = {0};
        struct buffer keys = {0};

        ck_assert((name != NULL) == (ispunct(sign) != 0));
        if (name == NULL)
            continue;
        type(&reader, "..", &keys);
        type(&reader, name, &keys);
        type(&reader, ".", &keys);
        assert_keys(&keys, (char[]){sign, '\0'});
        ck_assert_ptr_nonnull(strstr(buffer_text(&help), name));
    }
    buffer_free(&help);
}
