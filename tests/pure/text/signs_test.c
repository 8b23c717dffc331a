#include "support/test.h"
#include "text/signs.h"

static bool has(const void *lacking, uint32_t character)
{
    return strchr(lacking, (int)character) == NULL;
}

TEST(missing_signs_are_named_but_not_in_a_sequence)
{
    struct signs signs = {0};
    struct plain sequence = {0};
    struct buffer text = {0};

    signs_survey(&signs, has, "[_");
    signs_survey(&signs, has, "_;");
    buffer_add_text(&text, "my_file (é\033");
    signs_name(&signs, &sequence, &text);
    ck_assert_str_eq(buffer_text(&text), "my..underline.file (é\033");
    buffer_clear(&text);
    buffer_add_text(&text, "[1;7m[;");
    signs_name(&signs, &sequence, &text);
    ck_assert_str_eq(buffer_text(&text), "[1;7m..lbracket...semi.");
    buffer_free(&text);
}

TEST(erasures_are_marked_and_overstrikes_are_not)
{
    struct buffer text = {0};

    buffer_add_text(&text, "_\bab\b \b\b \bc");
    signs_mark_erasures("\\", &text);
    ck_assert_str_eq(buffer_text(&text), "_\bab\\\\c");
    buffer_free(&text);
}
