#include "fepctl/call.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/setting.h"

static bool takes_text(const struct call *call)
{
    return call->command != NULL && call->command->most_words == ANY_WORDS;
}

static bool takes_option(const struct call *call, size_t kind)
{
    return option_rows[kind].general || call->command == NULL ||
           call->command->options[kind];
}

/* `attached` is set to the value in -n5 or --lines=5. */
static bool spells(const struct call *call, const char *word,
                   const struct option_row *row, const char **attached)
{
    const size_t length = strlen(row->name);
    const bool has_letter = row->letter != NULL && strncmp(word, row->letter, 2) == 0;

    if (strcmp(word, row->name) == 0 || (has_letter && word[2] == '\0'))
        return true;
    if (row->value == NULL)
        return false;
    if (strncmp(word, row->name, length) == 0 && word[length] == '=')
        *attached = word + length + 1;
    else if (has_letter && !takes_text(call))
        *attached = word + 2;
    return *attached != NULL;
}

/* OPTION_KINDS if the word is not an option of this command. */
static size_t find_option(const struct call *call, const char *word,
                          const char **attached)
{
    size_t kind = 0;

    while (kind < OPTION_KINDS && !(takes_option(call, kind) &&
                                    spells(call, word, &option_rows[kind], attached)))
        kind++;
    return kind;
}

static bool add_word(struct call *call, const char *word, struct error *error)
{
    if (call->command != NULL)
        call->words[call->word_count++] = word;
    else if (strcmp(word, "help") == 0)
        call->options[OPTION_HELP] = word;
    else if ((call->command = command_find(word, error)) == NULL)
        return false;
    return true;
}

/* Takes the argument at *cursor, and the next too if that is its value. */
static bool take_argument(struct call *call, char *const **cursor, struct error *error)
{
    const char *word = *(*cursor)++;
    const char *value = NULL;
    const size_t kind = find_option(call, word, &value);

    if (kind == OPTION_KINDS) {
        if (word[0] == '-' && word[1] != '\0' &&
            !(takes_text(call) && call->word_count > 0))
            return error_set(error, "unknown option %.64s", word);
        return add_word(call, word, error);
    }
    if (option_rows[kind].value != NULL && value == NULL) {
        if (**cursor == NULL)
            return error_set(error, "%s needs %s", word, option_rows[kind].value);
        value = *(*cursor)++;
    }
    call->options[kind] = value != NULL ? value : word;
    return true;
}

static bool check(const struct call *call, struct error *error)
{
    const struct command *command = call->command;

    if (call->options[OPTION_HELP] != NULL || call->options[OPTION_VERSION] != NULL)
        return true;
    if (command == NULL)
        return error_set(error, "a command is needed, such as status");
    for (size_t kind = 0; kind < OPTION_KINDS; kind++)
        if (call->options[kind] != NULL && !takes_option(call, kind))
            return error_set(error, "%s does not take %s", command->name,
                             option_rows[kind].name);
    if (call->word_count < command->least_words ||
        call->word_count > command->most_words)
        return error_set(error, "usage: fepctl %s %s", command->name,
                         command->synopsis);
    return true;
}

bool call_parse(struct call *call, char *const *arguments, int count,
                struct error *error)
{
    char *const *cursor = arguments + LESSER(count, 1);

    *call = (struct call){.words = xcalloc((size_t)count + 1, sizeof *call->words)};
    while (*cursor != NULL && strcmp(*cursor, "--") != 0)
        if (!take_argument(call, &cursor, error))
            return false;
    if (*cursor != NULL)
        while (*++cursor != NULL)
            if (!add_word(call, *cursor, error))
                return false;
    return check(call, error);
}

void call_free(struct call *call)
{
    free(call->words);
}

enum outcome call_put_word(const struct call *call, int index, json_t *request,
                           const char *key, struct error *error)
{
    if (json_object_set_new(request, key, json_string(call->words[index])) == 0)
        return OUTCOME_DONE;
    error_set(error, "the name \"%.64s\" is not valid UTF-8", call->words[index]);
    return OUTCOME_FAILED;
}

static void put_option(enum option_kind kind, json_int_t value, json_t *request)
{
    json_object_set_new(request, option_rows[kind].name + strlen("--"),
                        json_integer(value));
}

bool call_put_number(const struct call *call, enum option_kind kind, int least,
                     int most, json_t *request, struct error *error)
{
    const struct setting table[] = {
        {option_rows[kind].name, SETTING_NUMBER, .least = least, .most = most},
        {0},
    };
    int number;

    if (call->options[kind] == NULL)
        return true;
    if (!settings_set(table, &number, table->key, call->options[kind], error))
        return false;
    put_option(kind, number, request);
    return true;
}

bool call_put_duration(const struct call *call, enum option_kind kind, usec most,
                       json_t *request, struct error *error)
{
    const struct setting table[] = {
        {option_rows[kind].name, SETTING_DURATION, .least = MILLISECOND, .most = most},
        {0},
    };
    usec duration;

    if (call->options[kind] == NULL)
        return true;
    if (!settings_set(table, &duration, table->key, call->options[kind], error))
        return false;
    put_option(kind, duration / MILLISECOND, request);
    return true;
}
