/* Each terminal's own chart, both ways: no sign that it has may be lost. */
#include <uchar.h>

#include "code/ebcdic.h"
#include "code/five_bit.h"
#include "code/pttc.h"
#include "code/td820_charset.h"
#include "support/bench.h"
#include "terminal/ibm3270/ascii_stream.h"
#include "util/utf8.h"

#define NO_SIGN u'·'

/* The signs of each shift, in the order of their codes. */
struct chart {
    const char *code;
    const char16_t *signs[2];
};

/* A27-3002, figures 11 to 13, by BA8421. */
static const struct chart six_bit[] = {
    {"ebcd",
     {u" 1234567890#····@/stuvwxyz·,····"
      u"-jklmnopqr·$····&abcdefghi·.····",
      u" =<;:%'>*()\"····¢?STUVWXYZ·|····"
      u"_JKLMNOPQR·!····+ABCDEFGHI·¬····"}},
    {"bcd",
     {u" 1234567890#····@/stuvwxyz·,····"
      u"-jklmnopqr·$····&abcdefghi·.····",
      u" =⌑;:%'\"*()±····¢?STUVWXYZ·,····"
      u"_JKLMNOPQR·!····+ABCDEFGHI·.····"}},
    {"correspondence",
     {u" 123576840z9····txnuedkclh·b····"
      u"!m.v'riaos·w····jg=fp;q,/y·-····",
      u" ±@#%&¢*$)Z(····TXNUEDKCLH·B····"
      u"°M.V\"RIAOS·W····JG+FP:Q,?Y·_····"}},
    {"apl-ebcd",
     {u" 1234567890]····←/STUVWXYZ·,····"
      u"+JKLMNOPQR·[····×ABCDEFGHI·.····",
      u" ¨¯<≤=≥>≠∨∧)····→\\⌈~↓∪⍵⊃↑⊂·;····"
      u"-∘'⎕|⊤○*?⍴·(····÷⍺⊥∩⌊∊_∇∆⍳·:····"}},
    {"apl-correspondence",
     {u" 123576840Z9····TXNUEDKCLH·B····"
      u"←M.V]RIAOS·W····JG×FP[Q,/Y·+····",
      u" ¨¯<=>≥≠≤∧⊂∨····~⊃⊤↓∊⌊'∩⎕∆·⊥····"
      u"→|:∪)⍴⍳⍺○⌈·⍵····∘∇÷_*(?;\\↑·-····"}},
};

static const struct chart five_bit[] = {
    {"ita2",
     {u"·E·A SIU·DRJNFCKTZLWHYPQOBG·MXV·", u"·3·- '87··4·,·:(5+)2·6019?··./=·"}},
    {"us-tty",
     {u"·E·A SIU·DRJNFCKTZLWHYPQOBG·MXV·", u"·3·- ·87·$4',!:(5\")2#6019?&·./;·"}},
};

/* B goes first on the line, and odd parity last. */
static uint8_t six_bit_byte(unsigned ba8421)
{
    unsigned byte = __builtin_parity(ba8421) ? 0 : 0x40;

    for (unsigned bit = 0; bit < 6; bit++)
        byte |= (ba8421 >> bit & 1) << (5 - bit);
    return (uint8_t)byte;
}

TEST_EACH(a_selectric_has_every_sign_of_its_element, COUNT(six_bit))
{
    const struct pttc_code *code = pttc_find(six_bit[_i].code);

    for (unsigned cell = 0; cell < 2 * 64; cell++) {
        const bool upper = cell >= 64;
        const uint32_t sign = six_bit[_i].signs[upper][cell % 64];
        const uint8_t byte = six_bit_byte(cell % 64);

        ck_assert_uint_eq(pttc_graphic(code, byte, upper), sign == NO_SIGN ? 0 : sign);
        ck_assert_uint_eq(pttc_encode(code, sign, upper), sign == NO_SIGN ? 0 : byte);
    }
}

static struct bench_station *station;

/* Types a sign after its shift, and has the host print it. */
static void assert_both_ways(uint32_t sign, uint8_t shift, uint8_t byte)
{
    struct buffer text = {0};

    utf8_add(&text, sign);
    bench_start();
    buffer_clear(&station->input);
    bench_receive((const uint8_t[]){shift, byte}, 2);
    bench_wait(MINUTE);
    assert_text(station->input, buffer_text(&text));

    buffer_clear(&bench.said);
    bench_queue(station, buffer_text(&text));
    bench_wait(MINUTE);
    ck_assert_uint_gt(bench.said.length, 0);
    ck_assert_uint_eq(buffer_bytes(&bench.said)[bench.said.length - 1], byte);
    buffer_free(&text);
}

TEST_EACH(a_five_bit_line_carries_every_sign, COUNT(five_bit))
{
    bench_line("tty", "direct", _i == 0 ? "code=ita2 answer-back=no" : "code=us-tty");
    station = bench_add(ROLE_STATION, "");
    for (uint8_t cell = 0; cell < 2 * 32; cell++) {
        const uint32_t sign = five_bit[_i].signs[cell / 32][cell % 32];

        if (sign != NO_SIGN)
            assert_both_ways(sign, cell < 32 ? 0x1F : 0x1B, cell % 32);
    }
}

TEST(an_ascii_line_carries_every_sign)
{
    bench_line("tty", "direct", "parity=space");
    station = bench_add(ROLE_STATION, "");
    for (int sign = ' '; sign <= '~'; sign++)
        assert_both_ways(sign, 0, sign);
}

/* 2553 2870, figure 6-30: runs of codes, and what figure 6-1 calls them. */
static const struct {
    uint8_t first;
    const char *ascii;
} td820_chart[] = {
    {0x01, "\1\2\3"},     {0x05, "\t"},
    {0x07, "\177"},       {0x0B, "\v\f\r\16\17\20\21\22\23|\\\b"},
    {0x18, "\30\31"},     {0x1D, "\35\36\37"},
    {0x24, "\33\n\27"},   {0x2D, "\5\6\a"},
    {0x32, "\26"},        {0x35, "\24"},
    {0x37, "\4"},         {0x3D, "\25"},
    {0x40, " "},          {0x4B, ".<(+"},
    {0x50, "&"},          {0x5A, "!$*);^-/"},
    {0x6B, ",%_>?"},      {0x7A, ":#@'=\""},
    {0x81, "abcdefghi"},  {0x91, "jklmnopqr"},
    {0xA2, "stuvwxyz"},   {0xAD, "["},
    {0xBD, "]"},          {0xC1, "ABCDEFGHI"},
    {0xD1, "JKLMNOPQR"},  {0xE2, "STUVWXYZ"},
    {0xF0, "0123456789"},
};

TEST(a_td820_has_its_own_ebcdic)
{
    for (size_t run = 0; run < COUNT(td820_chart); run++) {
        uint8_t code = td820_chart[run].first;

        for (const char *at = td820_chart[run].ascii; *at != '\0'; at++, code++) {
            ck_assert_uint_eq(ebcdic_from_td820((uint8_t)*at), code);
            ck_assert_uint_eq(ebcdic_to_td820(code), (uint8_t)*at);
        }
    }
    ck_assert_uint_eq(ebcdic_to_td820(0x4F), '?');
    ck_assert_uint_eq(ebcdic_to_td820(0x27), '?');
    /* A cursor address may be any code. */
    for (uint8_t ascii = 0; ascii < 128; ascii++)
        ck_assert_uint_eq(ebcdic_to_td820(ebcdic_from_td820(ascii)), ascii);
}

TEST(each_td820_set_sends_every_sign_that_it_shows)
{
    for (int chart = 0; td820_charset_names[chart] != NULL; chart++) {
        struct td820_charset set;

        td820_charset_init(&set, (enum td820_chart)chart);
        for (int code = ' '; code <= '~'; code++) {
            const uint32_t sign = td820_charset_decode(&set, code);

            if (sign != UTF8_REPLACEMENT && !set.withheld[code])
                ck_assert_uint_eq(
                    td820_charset_decode(&set, td820_charset_nearest(&set, sign)),
                    sign);
        }
    }
}

TEST(the_host_speaks_a_td820s_ebcdic)
{
    bench_line("td820", "bsc", "code=ebcdic framing=bare");
    station = bench_add(ROLE_STATION, "address=0:0");
    bench_start();
    host_says("37 40 40 40 40 2D");
    terminal_says("02 40 40 C8 C9 5A AD BD 03");
    host_says("10 61");
    assert_text(station->input, "HI![]\n");
    bench_queue(station, "HO![]\n");
    terminal_says("37");
    host_says("37 60 60 40 40 2D");
    terminal_says("10 70");
    bench_wait(500 * MILLISECOND);
    assert_contains(hex_of(&bench.said), "C8 D6 5A AD BD");
    terminal_says("10 61");
    bench_queue(station, "MORE\n");
    buffer_clear(&bench.said);
    host_says("37 60 60 40 40 2D");
    terminal_says("10 70");
    assert_contains(hex_of(&bench.said), "24 7F"); /* ESC " */
}

TEST(so_does_the_simulator)
{
    struct sim_line *line = sim_host_new("td820", true);

    sim_host_add(line, "0:0", OPTIONS({"procedure", "bsc"}, {"code", "ebcdic"}));
    sim_line_connect(line, true, 0);
    struct sim *sim = sim_line_find(line, "0:0");

    ck_assert(sim_line_enter(line, sim, "HI![]", 0));
    sim_host_say(line, "32 32 37 FF 32 32 40 40 40 40 2D FF", 0);
    assert_contains(sim_host_hear(line, 0), "C8 C9 5A AD BD");
    sim_line_free(line);
}

TEST(a_3270_has_every_graphic_of_its_code_page)
{
    static const char16_t signs[] = u"¢.<(+|!$*);¬¦,%_>?`:#@'=\"~{}\\[]^";
    const struct buffer *codes =
        from_hex("4A 4B 4C 4D 4E 4F 5A 5B 5C 5D 5E 5F 6A 6B 6C 6D "
                 "6E 6F 79 7A 7B 7C 7D 7E 7F A1 C0 D0 E0 BA BB B0");

    for (size_t i = 0; signs[i] != 0; i++)
        ck_assert_uint_eq(ebcdic_to_unicode(buffer_bytes(codes)[i]), signs[i]);
    for (uint8_t code = 0x40; code < 0xFF; code++)
        ck_assert_int_eq(ebcdic_from_unicode(ebcdic_to_unicode(code)), code);
}

TEST(an_ascii_3270_keeps_its_signs_and_its_addresses)
{
    static const uint8_t stream[] = {0x27, 0xF1, 0x5A, 0x11, 0x4F, 0x5A,
                                     0x5A, 0xBA, 0xBB, 0xB0, 0x4F, 0x1D,
                                     0x4F, 0x3C, 0x4A, 0x5F, 0x5A};
    struct buffer ascii = {0};
    struct buffer back = {0};

    ibm3270_to_ascii(stream, sizeof stream, &ascii);
    assert_text(ascii, "\0331]\021!]![]^|\035!\024[^!");
    ibm3270_from_ascii(buffer_bytes(&ascii), ascii.length, &back);
    ck_assert_uint_eq(back.length, sizeof stream);
    ck_assert_mem_eq(buffer_bytes(&back), stream, sizeof stream);
    buffer_free(&ascii);
    buffer_free(&back);
}
