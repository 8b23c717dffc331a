#include "text/password.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

enum {
    LINE_SIZE = sizeof((struct password_watch){0}).line,
    SHORTEST_MASK = 4,
};

static const char blanks[] = " \t\r\b\f\a";

static const char *const *const names =
    WORDS("password", "passphrase", "pass phrase", "pass word", "passcode", "passwort",
          "kennwort", "mot de passe", "lockword");
/* These have other uses, so they count only as whole words, and in a question. */
static const char *const *const hints =
    WORDS("pin", "otp", "passwd", "pswd", "secret", "token", "verification", "retype");
static const char *const *const requests =
    WORDS("enter", "reenter", "type", "retype", "give", "supply", "please");
static const char *const *const verdicts =
    WORDS("incorrect", "invalid", "wrong", "bad", "changed", "updated", "accepted");

bool password_prompts_add(struct password_prompts *prompts, const char *source,
                          struct error *error)
{
    const size_t count = prompts->sources.count;
    char reason[100];

    prompts->compiled = xrealloc(prompts->compiled, count + 1, sizeof(regex_t));
    regex_t *pattern = &prompts->compiled[count];
    const int failure = regcomp(pattern, source, REG_EXTENDED | REG_NOSUB);

    if (failure != 0) {
        regerror(failure, pattern, reason, sizeof reason);
        return error_set(error, "\"%s\" is not a regular expression: %s", source,
                         reason);
    }
    if (regexec(pattern, "", 0, NULL, 0) == 0) {
        regfree(pattern);
        return error_set(error, "\"%s\" matches even where there is no prompt", source);
    }
    words_add(&prompts->sources, xstrdup(source));
    return true;
}

void password_prompts_free(struct password_prompts *prompts)
{
    for (size_t i = 0; i < prompts->sources.count; i++)
        regfree(&prompts->compiled[i]);
    free(prompts->compiled);
    words_free(&prompts->sources);
}

static bool is_blank(const char *text)
{
    return text[strspn(text, blanks)] == '\0';
}

/* What a host prints for a password to be typed on: anything that is struck over, or
 * the start of that, which is a run of heavy characters. */
static bool is_mask(const char *text)
{
    size_t struck = 0;
    bool overprints = false;
    bool heavy = true;

    for (; *text != '\0'; text++) {
        if (strchr(blanks, *text) != NULL) {
            overprints |= struck > 0 && (*text == '\r' || *text == '\b');
        } else {
            struck++;
            heavy &=
                strchr("#*@%&$08bhimnoqswxz", tolower((unsigned char)*text)) != NULL;
        }
    }
    return struck >= SHORTEST_MASK && (overprints || heavy);
}

/* A host may answer each key with a star. */
static bool is_filler(const char *text)
{
    return is_blank(text + strspn(text, " *")) || is_mask(text);
}

/* Returns what follows the first of the words that the line has, outside a path. */
static const char *after_word(const char *line, const char *const *words, bool whole)
{
    for (; *words != NULL; words++) {
        for (const char *at = line; (at = strstr(at, *words)) != NULL; at++) {
            const char *rest = at + strlen(*words);
            const unsigned char before = at > line ? (unsigned char)at[-1] : ' ';

            if (before != '/' && before != '\\' &&
                !(whole && (isalpha(before) || isalpha((unsigned char)*rest))))
                return rest;
        }
    }
    return NULL;
}

static bool ends_in_question(const char *text)
{
    while (text != NULL && (text = strpbrk(text, ":?=->")) != NULL)
        if (is_filler(++text))
            return true;
    return false;
}

static bool is_prompt(const struct password_watch *watch, bool ended)
{
    char line[LINE_SIZE];

    for (size_t i = 0; i <= watch->length; i++)
        line[i] = (char)tolower((unsigned char)watch->line[i]);
    const char *rest = after_word(line, names, false);

    /* TSO asks again with no more than "REENTER -". */
    if (rest == NULL)
        return (watch->after_prompt && ends_in_question(strstr(line, "reenter"))) ||
               (!ended && ends_in_question(after_word(line, hints, true)));
    if (ends_in_question(rest) || strstr(rest, "not authorized") != NULL)
        return true;
    if (after_word(line, requests, true) != NULL)
        return true;
    /* The bare name: "Password" or "(PASSWORD) ", but not "Bad password". */
    return is_filler(rest + strspn(rest, ").")) &&
           after_word(line, verdicts, true) == NULL &&
           (!ended || strcspn(line + strspn(line, blanks), " ") >= strlen("password"));
}

static bool asks(const struct password_watch *watch, bool ended)
{
    if (is_blank(watch->line))
        return watch->after_prompt;
    return (watch->after_prompt && is_mask(watch->line)) || is_prompt(watch, ended);
}

/* A configuration file cannot end a value with a space, so a pattern need not. */
static void match_prompts(struct password_watch *watch)
{
    char bare[LINE_SIZE];
    size_t length = watch->length;

    if (watch->prompts == NULL || watch->prompts->sources.count == 0)
        return;
    while (length > 0 && strchr(blanks, watch->line[length - 1]) != NULL)
        length--;
    memcpy(bare, watch->line, length);
    bare[length] = '\0';
    for (size_t i = 0; i < watch->prompts->sources.count; i++) {
        const regex_t *pattern = &watch->prompts->compiled[i];

        watch->matched |= regexec(pattern, watch->line, 0, NULL, 0) == 0 ||
                          regexec(pattern, bare, 0, NULL, 0) == 0;
    }
}

/* Judges the line, and forgets all but its last `kept` bytes. */
static void move_on(struct password_watch *watch, size_t kept)
{
    match_prompts(watch);
    watch->after_prompt = asks(watch, true);
    memmove(watch->line, watch->line + watch->length - kept, kept + 1);
    watch->length = kept;
}

void password_watch(struct password_watch *watch, const char *output, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (output[i] == '\n') {
            move_on(watch, 0);
        } else if (output[i] != '\0') {
            if (watch->length == LINE_SIZE - 1)
                move_on(watch, LINE_SIZE / 2);
            watch->line[watch->length++] = output[i];
            watch->line[watch->length] = '\0';
        }
    }
    match_prompts(watch);
}

bool password_is_asked(const struct password_watch *watch)
{
    return watch->matched || asks(watch, false);
}

bool password_is_mid_line(const struct password_watch *watch)
{
    return !is_blank(watch->line);
}
