/* Which output asks for a password, and which keys a host has stopped echoing. */
#include <string.h>

#include "support/test.h"
#include "text/echo_check.h"
#include "text/password.h"

static bool asks(const struct password_prompts *own, const char *output)
{
    struct password_watch watch = {.prompts = own};

    for (; *output != '\0'; output++)
        password_watch(&watch, output, 1);
    return password_is_asked(&watch);
}

static const char *const prompts[] = {
    "ENTER CURRENT PASSWORD FOR HERC01-\n",
    "ENTER PASSWORD:\n********\rHHHHHHHH\rSSSSSSSS",
    "ENTER PASSWORD:\nXXXXXXXX",
    "PASSWORD NOT AUTHORIZED FOR USERID\nREENTER -\n",
    "ENTER PASSWORD  (IT WILL NOT APPEAR WHEN TYPED):\n\n",
    "?Enter user password.\n?WWWWWW\b\b\b\b\b\bMMMMMM\b\b\b\b\b\b",
    "Password\nqzkfjwpd\rXWXWXWXW\r98698698",
    "#ENTER PASSWORD PLEASE.\n",
    "@LOGIN (USER) ADA (PASSWORD) ",
    "Password: ########\b\b\b\b\b\b\b\b",
    "Verification: ",
    "ada@box's password: ",
    "[sudo] password for ada: ***",
    "Enter passphrase for key '/home/ada/.ssh/id': ",
    "Retype new password: ",
    "Enter PIN for 'card': ",
};

TEST_EACH(a_prompt_is_known, COUNT(prompts))
{
    ck_assert(asks(NULL, prompts[_i]));
}

static const char *const others[] = {
    "passwd: password updated successfully\n$ ",
    "Password:\nREADY\n",
    "ada@box:~/passwords$ ",
    "ada@password-box:~$ ",
    "C:\\PASSWORD>",
    "Bad password\n",
    "Enter password:\n# ",
    "Shopping: ",
    "Password: \nLogin incorrect\nlogin: ",
};

TEST_EACH(other_output_is_no_prompt, COUNT(others))
{
    ck_assert(!asks(NULL, others[_i]));
}

TEST(a_host_may_have_prompts_of_its_own)
{
    struct password_prompts own = {0};
    struct error error;

    ck_assert(!password_prompts_add(&own, "(", &error));
    ck_assert(!password_prompts_add(&own, "x*", &error));
    ck_assert(password_prompts_add(&own, "^Word of the day!$", &error));
    ck_assert(asks(&own, "hello\nWord of the day! "));
    ck_assert(asks(&own, "Word of the day!\n> "));
    ck_assert(!asks(&own, "No Word of the day! "));
    password_prompts_free(&own);
}

static const struct {
    const char *keys, *output, *cleared, *rest;
} exchanges[] = {
    {"grep password\n", "GREP PASSWORD\n$ ", "grep password\n", "\n$ "},
    {"Wrong\n", "\nWrong\n", "(hidden)\n", "\nWrong\n"},
    {"Pass\n", "Password:", "(hidden)\n", "Password:"},
    {"key", "***", "", "***"},
};

TEST_EACH(only_keys_that_come_back_are_cleared, COUNT(exchanges))
{
    struct echo_check check = {0};
    struct buffer rest = {0};

    echo_check_keys(&check, exchanges[_i].keys, strlen(exchanges[_i].keys), true);
    assert_text(check.cleared, "");
    echo_check_output(&check, exchanges[_i].output, strlen(exchanges[_i].output),
                      &rest);
    assert_text(check.cleared, exchanges[_i].cleared);
    assert_text(rest, exchanges[_i].rest);
    echo_check_free(&check);
    buffer_free(&rest);
}
