#include "fepterm/script.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fepterm/options.h"
#include "util/alloc.h"
#include "util/decode.h"

#define BLANKS " \t\r\n"
#define EXPECT_TIME (30 * SECOND)

enum {
    MOST_WORDS = 4,
    LARGEST_MIB = 16,
};

static const char *const verbs[] = {"station", "type", "line", "key",  "expect", "wait",
                                    "on",      "fill", "see",  "dump", NULL};

static const char *const reactions[] = {"reply", "fill", "key", NULL};
static const enum verb reaction_verbs[] = {VERB_LINE, VERB_FILL, VERB_KEY};

/* The counts include the verb. */
static const struct syntax {
    size_t least;
    size_t most;
    const char *arguments;
} syntax[] = {
    [VERB_STATION] = {2, 2, "ADDRESS"},
    [VERB_TYPE] = {2, 2, "\"TEXT\""},
    [VERB_LINE] = {2, 2, "\"TEXT\""},
    [VERB_KEY] = {2, 2, "NAME"},
    [VERB_EXPECT] = {2, 3, "\"TEXT\" [TIME]"},
    [VERB_WAIT] = {2, 2, "TIME"},
    [VERB_ON] = {4, 4, "\"TEXT\" reply \"TEXT\""},
    [VERB_FILL] = {2, 2, "\"VALUE\\tVALUE...\""},
    [VERB_SEE] = {2, 3, "\"TEXT\" [TIME]"},
    [VERB_DUMP] = {1, 1, "with nothing after it"},
};

struct phrase {
    struct buffer word[MOST_WORDS + 1];
    size_t count;
};

static bool read_word(const char **at, struct buffer *word, struct error *error)
{
    static const char escapes[] = "ntb\"\\&";
    static const char meanings[] = {'\n', '\t', '\b', '"', '\\', SCRIPT_HEARD_LINE};
    const bool quoted = **at == '"';
    const char *next = *at + quoted;

    for (; *next != '\0' && strchr(quoted ? "\"" : BLANKS, *next) == NULL; next++) {
        char character = *next;

        if (character == '\\') {
            const char *escape = *++next != '\0' ? strchr(escapes, *next) : NULL;

            if (escape == NULL)
                return error_set(error, "a backslash is followed by one of %s",
                                 escapes);
            character = meanings[escape - escapes];
        }
        buffer_add_byte(word, (uint8_t)character);
    }
    if (quoted && *next != '"')
        return error_set(error, "the closing quote is missing");
    *at = next + quoted;
    return true;
}

static bool split(const char *line, struct phrase *phrase, struct error *error)
{
    while (phrase->count < COUNT(phrase->word)) {
        line += strspn(line, BLANKS);
        if (*line == '\0' || *line == '#')
            break;
        if (!read_word(&line, &phrase->word[phrase->count++], error))
            return false;
    }
    return true;
}

static bool find_station(const struct sim_line *sim_line, struct command *command,
                         struct error *error)
{
    const struct sim *sim = sim_line_find(sim_line, command->text);

    if (sim == NULL)
        return error_set(error, "--address names no station \"%s\"", command->text);
    for (command->station = 0; sim_line_station(sim_line, command->station) != sim;)
        command->station++;
    return true;
}

static bool check_rule(const struct command *command, struct error *error)
{
    const char *end = strchr(command->text, '\n');

    return (command->text[0] != '\0' && (end == NULL || end[1] == '\0')) ||
           error_set(error, "a rule waits for some text within one line");
}

static bool check_action(enum verb verb, const char *text,
                         const struct sim_line *sim_line, struct error *error)
{
    const struct sim *sim = sim_line_station(sim_line, 0);

    if (verb == VERB_FILL && sim->rows == 0)
        return error_set(error, "a %s has no forms", sim->type->name);
    return verb != VERB_KEY || sim_key_find(sim->type, text, error) != NULL;
}

static bool read_rule(struct command *command, const struct phrase *phrase,
                      const struct sim_line *sim_line, struct error *error)
{
    int reaction;

    command->reply = xstrdup(buffer_text(&phrase->word[3]));
    if (!setting_choose("a rule's action", buffer_text(&phrase->word[2]), reactions,
                        &reaction, error))
        return false;
    command->reaction = reaction_verbs[reaction];
    return check_rule(command, error) &&
           check_action(command->reaction, command->reply, sim_line, error);
}

static bool read_arguments(struct command *command, const struct phrase *phrase,
                           const struct sim_line *sim_line, struct error *error)
{
    if (strchr(command->text, SCRIPT_HEARD_LINE) != NULL)
        return error_set(error, "\\& belongs in a reply");
    switch (command->verb) {
    case VERB_STATION:
        return find_station(sim_line, command, error);
    case VERB_KEY:
    case VERB_FILL:
        return check_action(command->verb, command->text, sim_line, error);
    case VERB_SEE:
    case VERB_EXPECT:
        command->duration = EXPECT_TIME;
        return phrase->count == 2 ||
               options_duration("the time-out", buffer_text(&phrase->word[2]),
                                &command->duration, error);
    case VERB_WAIT:
        return options_duration("wait", command->text, &command->duration, error);
    case VERB_ON:
        return read_rule(command, phrase, sim_line, error);
    case VERB_DUMP:
    case VERB_TYPE:
    case VERB_LINE:
        break;
    }
    return true;
}

static bool add_command(struct script *script, const struct phrase *phrase, int line,
                        const struct sim_line *sim_line, struct error *error)
{
    int verb;

    if (!setting_choose("a command", buffer_text(&phrase->word[0]), verbs, &verb,
                        error))
        return false;
    if (phrase->count < syntax[verb].least || phrase->count > syntax[verb].most)
        return error_set(error, "write it as: %s %s", verbs[verb],
                         syntax[verb].arguments);

    script->commands =
        xrealloc(script->commands, script->count + 1, sizeof *script->commands);

    struct command *command = &script->commands[script->count++];

    *command = (struct command){
        .verb = (enum verb)verb,
        .line = line,
        .station = script->count > 1 ? command[-1].station : 0,
        .text = xstrdup(buffer_text(&phrase->word[1])),
    };
    return read_arguments(command, phrase, sim_line, error);
}

static bool read_line(struct script *script, const char *text, int line,
                      const struct sim_line *sim_line, struct error *error)
{
    struct phrase phrase = {0};
    const bool good =
        split(text, &phrase, error) &&
        (phrase.count == 0 || add_command(script, &phrase, line, sim_line, error));

    for (size_t i = 0; i < phrase.count; i++)
        buffer_free(&phrase.word[i]);
    return good;
}

static bool read_file(const char *path, struct buffer *bytes, struct error *error)
{
    FILE *file = fopen(path, "re");
    char block[BUFSIZ];

    if (file == NULL)
        return error_set(error, "%s: %s", path, strerror(errno));
    while (bytes->length <= LARGEST_MIB << 20 && !feof(file) && !ferror(file))
        buffer_add(bytes, block, fread(block, 1, sizeof block, file));

    const bool read =
        !ferror(file) || error_set(error, "%s: %s", path, strerror(errno));

    fclose(file);
    return read &&
           (bytes->length <= LARGEST_MIB << 20 ||
            error_set(error, "%s: a script is at most %d MiB", path, LARGEST_MIB));
}

/* On failure, *line is where the mistake is. */
static bool read_lines(struct script *script, const char *text, int *line,
                       const struct sim_line *sim_line, struct error *error)
{
    char *copy = xstrdup(text);
    char *rest = copy;
    bool good = true;

    for (*line = 0; good && rest != NULL;)
        good = read_line(script, strsep(&rest, "\n"), ++*line, sim_line, error);
    free(copy);
    return good;
}

bool script_read(struct script *script, const char *path,
                 const struct sim_line *sim_line, struct error *error)
{
    struct buffer bytes = {0};
    struct buffer text = {0};
    int line;
    const bool good =
        read_file(path, &bytes, error) &&
        ((decode_text(DECODE_SOURCE, &bytes, &text, &line, error) &&
          read_lines(script, buffer_text(&text), &line, sim_line, error)) ||
         error_set(error, "%s:%d: %s", path, line, error->text));

    buffer_free(&bytes);
    buffer_free(&text);
    return good;
}

void script_free(struct script *script)
{
    for (size_t i = 0; i < script->count; i++) {
        free(script->commands[i].text);
        free(script->commands[i].reply);
    }
    free(script->commands);
}
