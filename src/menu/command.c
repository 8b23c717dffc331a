#include "menu/command.h"

#include <stdlib.h>

#include "text/key_names.h"
enum {
    HELP_COLUMNS = 60 /* which every terminal has */
};

enum operands {
    TAKES_ANYTHING,
    TAKES_HOST,
    TAKES_SIGN_ON, /* a host, or a user name that is none of our business */
    TAKES_STATION_OR_NOT,
    TAKES_STATION_AND_TEXT,
};

static const struct verb {
    const char *name;
    enum menu_command_kind kind;
    enum operands operands;
    const char *help; /* NULL for a synonym, which must be typed in full */
    enum routine routine;
} verbs[] = {
    {"call", MENU_CALL, TAKES_HOST, .help = "call HOST: connect to it"},
    {"hangup", MENU_HANG_UP, .help = "hangup: end the call"},
    {"back", MENU_BACK, .help = "back: return to the host"},
    {"hosts", MENU_HOSTS, .help = "hosts: those you may call"},
    {"who", MENU_WHO, .help = "who: the stations that are on"},
    {"send", MENU_SEND, TAKES_STATION_AND_TEXT,
     .help = "send STATION TEXT: leave a message"},
    {"morning", MENU_ROUTINE, TAKES_STATION_OR_NOT, "morning (STATION): test receiving",
     ROUTINE_MORNING},
    {"compare", MENU_ROUTINE, TAKES_STATION_OR_NOT, "compare (STATION): test sending",
     ROUTINE_COMPARE},
    {"switch", MENU_ROUTINE, TAKES_STATION_AND_TEXT,
     "switch STATION TEXT: test with your own text", ROUTINE_SWITCH},
    {"confirm", MENU_ROUTINE, TAKES_STATION_OR_NOT,
     "confirm (STATION): test the printer hard", ROUTINE_CONFIRM},
    {"help", MENU_HELP, .help = "help (COMMAND): explain it"},
    {"?", .kind = MENU_HELP},
    {"logon", MENU_CALL, .operands = TAKES_SIGN_ON},
    {"login", MENU_CALL, .operands = TAKES_SIGN_ON},
    {"logoff", .kind = MENU_HANG_UP},
    {"logout", .kind = MENU_HANG_UP},
    {"bye", .kind = MENU_HANG_UP},
};

static const struct verb *search_verbs(struct search *search)
{
    const struct verb *found = NULL;

    for (const struct verb *verb = verbs; verb < verbs + COUNT(verbs); verb++)
        if (names_offer(search, verb->name,
                        verb->help != NULL ? FIT_PREFIX : FIT_EXACT))
            found = verb;
    return found;
}

static bool take_name(struct menu_command *command, const struct name_list *list,
                      const char *unknown, struct error *error)
{
    const struct search search = names_search(names_next_word(&command->text), list);

    command->name = search.name;
    return names_settle(&search, unknown, error);
}

static void sign_on(struct menu_command *command, const struct name_list *hosts)
{
    const struct search search = names_search(names_next_word(&command->text), hosts);

    if (search.fit > FIT_PREFIX && search.rival == NULL)
        command->name = search.name;
    else if (hosts->count == 1)
        command->name = hosts->names[0];
    command->kind = command->name != NULL ? MENU_CALL : MENU_HOSTS;
}

static bool take_operands(const struct verb *verb, const struct directory *directory,
                          struct menu_command *command, struct error *error)
{
    if (verb->operands == TAKES_SIGN_ON ||
        (verb->operands == TAKES_HOST && *command->text == '\0')) {
        sign_on(command, &directory->hosts);
        return true;
    }
    if (verb->operands == TAKES_HOST)
        return take_name(command, &directory->hosts, "no such host. try hosts", error);
    if (verb->operands != TAKES_ANYTHING && *command->text != '\0' &&
        !take_name(command, &directory->stations, "no such station. try who", error))
        return false;
    return verb->operands != TAKES_STATION_AND_TEXT || *command->text != '\0' ||
           error_set(error, "%s", verb->help);
}

bool menu_command_parse(const char *line, const struct directory *directory,
                        struct menu_command *command, struct error *error)
{
    struct search first = {.word = names_next_word(&line)};
    const struct verb *verb = search_verbs(&first);
    const struct search host = names_search(first.word, &directory->hosts);

    *command = (struct menu_command){.text = line};
    if (first.word.length == 0)
        return true;
    if (first.word.text[0] == ')') { /* as one signs on to APL */
        sign_on(command, &directory->hosts);
        return true;
    }
    if (host.fit > first.fit && *line == '\0') {
        command->kind = MENU_CALL;
        command->name = host.name;
        return names_settle(&host, "", error);
    }
    if (verb == NULL || first.rival != NULL)
        return names_settle(&first, "what? try help", error);
    command->kind = verb->kind;
    command->routine = verb->routine;
    return take_operands(verb, directory, command, error);
}

void menu_command_help(const char *topic, struct buffer *text)
{
    struct search search = {.word = names_next_word(&topic)};
    const struct verb *verb = search_verbs(&search);

    if (verb != NULL && verb->help != NULL && search.rival == NULL) {
        buffer_printf(text, "%s\n", verb->help);
        return;
    }
    if (names_fit(search.word, "keys") != FIT_NONE) {
        key_names_help(HELP_COLUMNS, text);
        return;
    }
    for (verb = verbs; verb->kind != MENU_HELP; verb++) {
        const bool first_test =
            verb->kind == MENU_ROUTINE && verb->routine == ROUTINE_MORNING;

        if (verb > verbs)
            buffer_add_text(text, first_test ? "\ntests: " : " ");
        buffer_add_text(text, verb->name);
    }
    buffer_add_text(text, "\nmore: help COMMAND, help keys\n");
}

void directory_free(struct directory *directory)
{
    free(directory->hosts.names);
    free(directory->stations.names);
}
