#include "support/test.h"
#include "telnet/editor.h"
#include "util/utf8.h"

/* Returns all that was passed on, with | after each piece of an unfinished line. */
static const char *type(const char *keys)
{
    static struct buffer passed;
    struct editor editor = {0};

    buffer_clear(&passed);
    for (const char *end = keys + strlen(keys); keys < end;) {
        uint32_t key;

        keys += utf8_next(keys, (size_t)(end - keys), &key);
        const enum editor_result result = editor_key(&editor, key);
        if (result == EDITOR_EDITING)
            continue;
        buffer_printf(&passed, "%s%c", buffer_text(&editor.line),
                      result == EDITOR_FULL ? '|' : '\n');
        editor_remember(&editor);
        editor_clear(&editor);
    }
    editor_free(&editor);
    return buffer_text(&passed);
}

static const char *const cases[][2] = {
    {"helx\blp\177o\n", "hello\n"},
    {"\b\177\027\025ok\n", "ok\n"},
    {"wrong\025right\n", "right\n"},
    {"one two  \027three\n", "one three\n"},
    {"a€\b\n", "a\n"},
    {"ae\u0301\b\n", "a\n"},
    {"a\tb\001\016\n", "a\tb\n"},
    {"a\033[D\033[1;5C\033OP\033[3~\033[[A\033(B\033fb\n", "ab\n"},
    {"a\033]0;title\ab\033]11;x\033\\c\n", "abc\n"},
    {"\033[200~pasted\033[201~\n", "pasted\n"},
    {"a\033\nb\033[\nc\n", "a\nb\nc\n"},
    {"\033[A\033[Bx\n", "x\n"},
    {"one\n\n\033[A!\n", "one\n\none!\n"},
    {"one\ntwo\n\033[A\033OA\033[A\n", "one\ntwo\none\n"},
    {"one\ntwo\n\033[A\033[A\033[B\n", "one\ntwo\ntwo\n"},
    {"one\n\033[A\033[B\n", "one\n\n"},
};

TEST_EACH(keys_make_lines, COUNT(cases))
{
    ck_assert_str_eq(type(cases[_i][0]), cases[_i][1]);
}

TEST(a_long_line_is_passed_on_in_pieces_of_whole_characters)
{
    char keys[EDITOR_LINE_LIMIT + 16] = {0};

    memset(keys, 'x', EDITOR_LINE_LIMIT - 1);
    memcpy(keys + EDITOR_LINE_LIMIT - 1, "€tail\n", sizeof "€tail\n");
    ck_assert_str_eq(type(keys) + EDITOR_LINE_LIMIT - 2, "x€|tail\n");
}

TEST(history_is_bounded)
{
    struct editor editor = {0};

    for (int i = 0; i < 1000; i++) {
        editor_key(&editor, 'x');
        editor_remember(&editor);
        editor_clear(&editor);
    }
    ck_assert_uint_eq(editor.history.length, EDITOR_HISTORY_LIMIT);
    editor_free(&editor);
}
