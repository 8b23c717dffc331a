#include <iconv.h>
#include <string.h>

#include "support/test.h"
#include "util/decode.h"

#define BYTES(text) text, sizeof(text) - 1

static const char *const encodings[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
                                        "UTF-32LE", "UTF-32BE", "WINDOWS-1252"};
static const char *const line_ends[] = {"\n", "\r\n", "\r\r\n", "\r"};

static void save(const char *encoding, const struct buffer *text, struct buffer *file)
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    char source[256];
    char saved[1024];
    char *in = memcpy(source, buffer_text(text), text->length);
    char *out = saved;
    size_t left = text->length;
    size_t room = sizeof saved;

    ck_assert_uint_eq(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    buffer_add(file, saved, sizeof saved - room);
}

/* Gives the text, or else the line and the cause. */
static void expect(enum decode_purpose purpose, const void *bytes, size_t length,
                   size_t piece, const char *expected)
{
    struct decoder decoder = {.purpose = purpose};
    struct buffer text = {0};
    struct error error;
    bool good = true;

    for (size_t at = 0; good && at < length; at += piece)
        good = decode_piece(&decoder, (const char *)bytes + at,
                            LESSER(piece, length - at), &text, &error);
    if (good && decode_end(&decoder, &text, &error)) {
        assert_text(text, expected);
    } else {
        buffer_clear(&text);
        buffer_printf(&text, "%d: %s", decoder.lines + 1, error.text);
        assert_contains(buffer_text(&text), expected);
    }
    decode_free(&decoder);
    buffer_free(&text);
}

TEST_EACH(text_is_the_same_however_it_was_saved, COUNT(encodings) * COUNT(line_ends))
{
    const char *encoding = encodings[_i / COUNT(line_ends)];
    const char *end = line_ends[_i % COUNT(line_ends)];

    for (int extras = 0; extras < 4; extras++) {
        struct buffer text = {0};
        struct buffer file = {0};

        buffer_printf(&text, "%s“CAFÉ” €5%s%sŸ ž%s%s",
                      extras & 1 && encoding[0] == 'U' ? "\uFEFF" : "", end, end, end,
                      extras & 2 ? "\x1A" : "");
        save(encoding, &text, &file);
        for (int purpose = DECODE_SOURCE; purpose <= DECODE_MESSAGE; purpose++)
            for (size_t piece = 1; piece <= file.length; piece++)
                expect(purpose, buffer_bytes(&file), file.length, piece,
                       "“CAFÉ” €5\n\nŸ ž\n");
        buffer_free(&text);
        buffer_free(&file);
    }
}

static const struct {
    enum decode_purpose purpose;
    const char *bytes;
    size_t length;
    const char *expected;
} cases[] = {
    {DECODE_MESSAGE, BYTES("word\r____\nnext\n"), "word\r____\nnext\n"},
    {DECODE_MESSAGE, BYTES("a\r\nword\r____\r\n"), "a\nword\r____\n"},
    {DECODE_TYPING, BYTES("a\rb\nc"), "a\nb\nc"},
    {DECODE_MESSAGE, BYTES("\f\u00A0\x1A.\x1A\x1A"), "\f\u00A0\x1A."},
    {DECODE_SOURCE, BYTES("\f\u00A0\u200B."), "  ."},
    {DECODE_MESSAGE, BYTES("é\n\xE9\n"), "é\né\n"},
    {DECODE_MESSAGE, BYTES("a\0\n\0\x1A"), "a\n"},
    {DECODE_MESSAGE, BYTES("\0\x25\0\x25\0\x25\n\0"), "───\n"},
    {DECODE_MESSAGE, BYTES("\xFE\xFF\xD8\x34\xDD\x1E"), "\U0001D11E"},
    {DECODE_SOURCE, BYTES("# \x81\n"), "# \uFFFD\n"},
    {DECODE_MESSAGE, BYTES("a\r\x81\r"), "2: byte 0x81: this is not a text file"},
    {DECODE_MESSAGE, BYTES("\x1F\x8B\x08"), "1: byte 0x1F: this is not a text file"},
    {DECODE_TYPING, BYTES("a\0b\n"), "ab\n"},
    {DECODE_MESSAGE, BYTES("a\0\1b\n"), "1: a NUL byte"},
    {DECODE_SOURCE, BYTES("\x89PNG\r\n\x1A\n\0\0\0\rIHDR"), "3: a NUL byte"},
    {DECODE_TYPING, BYTES("\xFE\xFF\0\n\xD8\x34\0a"), "2: damaged UTF-16BE"},
    {DECODE_TYPING, BYTES("\xFF\xFE\0\0\0\0\x11\0"), "1: damaged UTF-32LE"},
};

TEST_EACH(hard_cases_are_read_or_refused, COUNT(cases))
{
    for (size_t piece = 1; piece <= cases[_i].length; piece++)
        expect(cases[_i].purpose, cases[_i].bytes, cases[_i].length, piece,
               cases[_i].expected);
}

TEST(a_typed_line_is_given_as_soon_as_it_ends)
{
    struct decoder decoder = {.purpose = DECODE_TYPING};
    struct buffer text = {0};
    struct error error;

    ck_assert(decode_piece(&decoder, BYTES("a\r"), &text, &error));
    assert_text(text, "a\n");
    decode_free(&decoder);
    buffer_free(&text);
}

TEST(a_flush_at_any_byte_changes_nothing)
{
    static const char *const files[] = {"aé\r\nb\r\n\x1a", "aé\r\r\nb\n", "aé\rb\r"};

    for (size_t i = 0; i < COUNT(files); i++) {
        struct decoder decoder = {.purpose = DECODE_MESSAGE};
        struct buffer text = {0};
        struct error error;

        for (const char *at = files[i]; *at != '\0'; at++) {
            ck_assert(decode_piece(&decoder, at, 1, &text, &error));
            ck_assert(decode_flush(&decoder, &text, &error));
            ck_assert_uint_gt(text.length, 0);
        }
        ck_assert(decode_end(&decoder, &text, &error));
        assert_text(text, "aé\nb\n");
        decode_free(&decoder);
        buffer_free(&text);
    }
}
