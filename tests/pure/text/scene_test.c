#include "support/test.h"
#include "text/scene.h"

#define CLEAR "\033[H\033[2J"
#define TO_BOTTOM "\017\033(B\033[4l\033[r\033[999H"

static const struct {
    const char *sent, *leaves, *restores;
} scenes[] = {
    {"one\r\ntwo\a\r\n$ ec", "", "$ ec"},
    {"\033[?2004h\033]0;title\a\033[1m$ ", "\033[?2004l\033[m", "\033[?2004h\033[1m$ "},
    {"$ vi\r\n\033[?1049;1h\033=old" CLEAR "a\r\nb\033[6n\033[c",
     TO_BOTTOM "\033[?1049l\033[?1l\033>\033[m",
     "\033[?1049h\033[?1h\033=" CLEAR "a\r\nb"},
    {"\033[?1049hfile\033[?1049l$ ", "\033[m", "$ "},
    {"\033[2;9r\033[?25lold\033[H\033[Jnew", TO_BOTTOM "\033[?25h\033[m",
     "\033[?25l" CLEAR "\033[2;9rnew"},
    {"a\033[3", "\030\033[m", "a\033[3"},
};

static void follow(struct scene *scene, const char *text)
{
    scene_follow(scene, (const uint8_t *)text, strlen(text));
}

TEST_EACH(a_screen_is_left_and_restored, COUNT(scenes))
{
    struct scene *scene = scene_new();
    struct buffer output = {0};

    follow(scene, scenes[_i].sent);
    scene_leave(scene, &output);
    ck_assert_str_eq(buffer_text(&output), scenes[_i].leaves);
    buffer_clear(&output);
    ck_assert(scene_restore(scene, &output));
    ck_assert_str_eq(buffer_text(&output), scenes[_i].restores);
    buffer_free(&output);
    scene_free(scene);
}

TEST(a_long_drawing_is_partial_until_it_is_cleared)
{
    struct scene *scene = scene_new();
    struct buffer output = {0};

    for (int i = 0; i < SCENE_LIMIT / 4; i++)
        follow(scene, "\033[5;5Hx");
    ck_assert(!scene_restore(scene, &output));
    ck_assert_uint_le(output.length, SCENE_LIMIT + strlen(CLEAR));
    follow(scene, CLEAR);
    ck_assert(scene_restore(scene, &output));
    buffer_free(&output);
    scene_free(scene);
}
