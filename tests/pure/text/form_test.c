#include "support/test.h"
#include "text/form.h"

static struct form parse(const char *text)
{
    struct form form;
    struct error error = {""};

    ck_assert_msg(form_parse(&form, text, strlen(text), &error), "%s", error.text);
    return form;
}

static const struct {
    const char *file;
    const char *picture;
} drawings[] = {
    {"Name [name  ]", "Name [      ]\n"},
    {"# note\n\n[a___]  \n\n \n", "\n[    ]\n"},
    {"{Title} ^now} [a]", " Title   now  [ ]\n"},
    {"\\# \\[\\]\\{\\}\\^\\~\\\\ # @ [a]", "# []{}^~\\ # @ [ ]\n"},
    {"a\t[b]\n\\@\t[c]", "a       [ ]\n@       [ ]\n"},
    {"e\u0301 é [größe]", "e é [     ]\n"},
    {"@A Value = x=y\n[a    ] [    b]\n@b value=12", "[x=y  ] [   12]\n"},
    {"[ a  ] [b  ]\n@a value = 1\n@b value = 2\n@b justify = right", "[1   ] [  2]\n"},
    {"~[pin ]} ~no} yes\n@pin value = 1234", " [    ]       yes\n"},
};

TEST_EACH(each_character_takes_one_place, COUNT(drawings))
{
    struct form form = parse(drawings[_i].file);
    struct buffer picture = {0};

    form_picture(&form, &picture);
    ck_assert_str_eq(buffer_text(&picture), drawings[_i].picture);
    buffer_free(&picture);
    form_free(&form);
}

TEST(marks_become_roles)
{
    static const enum form_role roles[] = {FORM_REVERSE,  FORM_BLINK,
                                           FORM_TEXT,     FORM_PLAIN,
                                           FORM_BLANK,    FORM_FIELD_START,
                                           FORM_FIELD,    FORM_FIELD_END,
                                           FORM_PLAIN,    FORM_RIGHT_FIELD_START,
                                           FORM_FIELD,    FORM_FIELD,
                                           FORM_FIELD_END};
    struct form form = parse("# one\n{^x}~[a]}[ b]\n");

    ck_assert_int_eq(form.rows[0].line, 2);
    ck_assert_int_eq(form.rows[0].width, COUNT(roles));
    for (size_t i = 0; i < COUNT(roles); i++)
        ck_assert_int_eq(form.rows[0].cells[i].role, roles[i]);
    form_free(&form);
}

static const struct {
    const char *file;
    const char *cause;
} mistakes[] = {
    {"", "1: the form has no field"},
    {"\nName [name", "2: the [ in column 6 needs a name and then a ]"},
    {"[a [b]", "1: the [ in column 1"},
    {"[a] ]", "1: the ] in column 5 ends nothing"},
    {"[a] }", "1: the } in column 5 ends nothing"},
    {"[a] ~5 kg", "1: the ~ in column 5 needs a }"},
    {"~[a] [b]}", "1: the [ in column 6 needs a ~ and } of its own"},
    {"[]", "1: a field needs a name"},
    {"[Press XMT]", "1: \"Press XMT\" cannot name a field"},
    {"[a]\n[A]", "2: there is already a field \"A\""},
    {"[a][b]\n@b name = a", "2: there is already a field \"a\""},
    {"[a]\n@a name = x=y", "2: \"x=y\" cannot name a field"},
    {"[a] C:\\", "1: write \\\\"},
    {"[a]\n\x1b[2J", "2: a form cannot hold the control character 0x1B"},
    {"[a]\ncaf\xE9", "2: this is not UTF-8"},
    {"[part]\n@prat value = 1", "2: no field is drawn as \"prat\"; did you mean"},
    {"[a]\n@a valeu = 1", "2: unknown key \"valeu\"; did you mean \"value\"?"},
    {"[a]\n@a = 1", "2: a setting reads"},
    {"[a]\n@", "2: a setting reads"},
    {"[a]\n@a value = 12", "2: the value has 2 characters, and \"a\" holds 1"},
    {"[a]\n@a value = 12\n@a justify = left", "2: the value has 2 characters"},
};

TEST_EACH(a_mistake_gets_its_line_and_cause, COUNT(mistakes))
{
    const char *file = mistakes[_i].file;
    struct form form;
    struct error error;

    ck_assert(!form_parse(&form, file, strlen(file), &error));
    assert_contains(error.text, mistakes[_i].cause);
}

TEST(a_reply_is_named_trimmed_and_censored)
{
    static const char values[] = "é\nb=   7 Y123";
    struct form form = parse("[who  ] [  n ] [u] ~[pin ]} [rest]\n@u name = urgent");
    struct buffer lines = {0};
    struct buffer censored = {0};

    form_reply(&form, values, strlen(values), &lines);
    ck_assert_str_eq(buffer_text(&lines), "who=é b=\nn=7\nurgent=Y\n~pin=123\nrest=\n");
    form_censor(buffer_text(&lines), lines.length, &censored);
    ck_assert_str_eq(buffer_text(&censored),
                     "who=é b=\nn=7\nurgent=Y\npin=(secret)\nrest=\n");
    buffer_free(&lines);
    buffer_free(&censored);
    form_free(&form);
}

TEST(any_file_is_read_or_refused)
{
    static const char *const pieces[] = {
        "[a]", "[ b]", "[", "]",           "{",   "}", "~", "\\",
        "\n",  "\t",   " ", "\n@a value=", "\n@", "=", "é", "\xC3"};
    uint64_t seed = 1;
    int accepted = 0;

    for (int round = 0; round < 5000; round++) {
        struct buffer text = {0};
        struct form form;
        struct error error;

        for (uint32_t n = random_below(&seed, 7); n > 0; n--)
            buffer_printf(&text, "%s", pieces[random_below(&seed, COUNT(pieces))]);
        if (form_parse(&form, buffer_text(&text), text.length, &error))
            accepted++;
        else
            ck_assert(error.text[0] >= '1' && error.text[0] <= '9');
        form_free(&form);
        buffer_free(&text);
    }
    ck_assert_int_gt(accepted, 100);
}
