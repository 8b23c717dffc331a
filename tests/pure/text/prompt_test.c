#include "text/prompt.h"

#include "support/bench.h"

TEST(prompts_of_old_and_new_hosts_are_known)
{
    static const char *const prompts[] = {"$ ",      "# ",     ">>> ",  "... ",
                                          "login: ", "*",      ".",     "\r.",
                                          "sim> ",   "      ", "Sure? "};

    for (size_t i = 0; i < COUNT(prompts); i++)
        ck_assert_msg(prompt_is_likely(prompts[i]), "%s", prompts[i]);
}

TEST(unfinished_news_is_no_prompt)
{
    static const char *const news[] = {"", "\r", "Working...", "Loading ", "pass 1"};

    for (size_t i = 0; i < COUNT(news); i++)
        ck_assert_msg(!prompt_is_likely(news[i]), "%s", news[i]);
}
