#include "menu/order.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/alloc.h"

#define BLANKS " \t"

enum operands {
    TAKES_ANYTHING,
    TAKES_HOST,
    TAKES_SIGN_ON, /* a host, or a user name that is none of our business */
    TAKES_STATION_OR_NOT,
    TAKES_STATION_AND_TEXT,
};

static const struct verb {
    const char *name;
    enum order_kind kind;
    enum operands operands;
    const char *help; /* NULL for a synonym, which must be typed in full */
    enum routine routine;
} verbs[] = {
    {"call", ORDER_CALL, TAKES_HOST, .help = "call HOST: connect to it"},
    {"hangup", ORDER_HANG_UP, .help = "hangup: end the call"},
    {"back", ORDER_BACK, .help = "back: return to the host"},
    {"hosts", ORDER_HOSTS, .help = "hosts: those you may call"},
    {"who", ORDER_WHO, .help = "who: the stations that are on"},
    {"send", ORDER_SEND, TAKES_STATION_AND_TEXT,
     .help = "send STATION TEXT: leave a message"},
    {"morning", ORDER_ROUTINE, TAKES_STATION_OR_NOT,
     "morning (STATION): test receiving", ROUTINE_MORNING},
    {"compare", ORDER_ROUTINE, TAKES_STATION_OR_NOT, "compare (STATION): test sending",
     ROUTINE_COMPARE},
    {"switch", ORDER_ROUTINE, TAKES_STATION_AND_TEXT,
     "switch STATION TEXT: test with your own text", ROUTINE_SWITCH},
    {"confirm", ORDER_ROUTINE, TAKES_STATION_OR_NOT,
     "confirm (STATION): test the printer hard", ROUTINE_CONFIRM},
    {"help", ORDER_HELP, .help = "help (COMMAND): explain it"},
    {"?", .kind = ORDER_HELP},
    {"logon", ORDER_CALL, .operands = TAKES_SIGN_ON},
    {"login", ORDER_CALL, .operands = TAKES_SIGN_ON},
    {"logoff", .kind = ORDER_HANG_UP},
    {"logout", .kind = ORDER_HANG_UP},
    {"bye", .kind = ORDER_HANG_UP},
};

struct word {
    const char *text;
    size_t length;
};

/* How well a word fits a name, from worst to best. */
enum fit {
    FIT_NONE,
    FIT_PREFIX,
    FIT_BUT_FOR_SIGNS,
    FIT_EXACT,
};

/* Finds the names that a word fits best. */
struct search {
    struct word word;
    enum fit fit;
    const char *name;
    const char *rival; /* one that fits as well, or NULL */
};

static struct word next_word(const char **line)
{
    const char *start = *line + strspn(*line, BLANKS);
    const size_t length = strcspn(start, BLANKS);

    *line = start + length + strspn(start + length, BLANKS);
    return (struct word){start, length};
}

/* Five-bit keyboards have no underscore. */
static int fold(char sign)
{
    return sign == '_' || sign == '.' ? '-' : tolower((unsigned char)sign);
}

static enum fit fit_of(struct word word, const char *name)
{
    for (size_t i = 0; i < word.length; i++)
        if (fold(word.text[i]) != fold(name[i]))
            return FIT_NONE;
    if (name[word.length] != '\0')
        return word.length > 0 ? FIT_PREFIX : FIT_NONE;
    return strncasecmp(word.text, name, word.length) == 0 ? FIT_EXACT
                                                          : FIT_BUT_FOR_SIGNS;
}

static bool offer(struct search *search, const char *name, enum fit least)
{
    const enum fit fit = fit_of(search->word, name);

    if (fit < least || fit < search->fit)
        return false;
    search->rival = fit == search->fit ? search->name : NULL;
    search->fit = fit;
    search->name = name;
    return true;
}

static struct search search_list(struct word word, const struct name_list *list)
{
    struct search search = {.word = word};

    for (size_t i = 0; i < list->count; i++)
        offer(&search, list->names[i], FIT_PREFIX);
    return search;
}

static const struct verb *search_verbs(struct search *search)
{
    const struct verb *found = NULL;

    for (const struct verb *verb = verbs; verb < verbs + COUNT(verbs); verb++)
        if (offer(search, verb->name, verb->help != NULL ? FIT_PREFIX : FIT_EXACT))
            found = verb;
    return found;
}

/* The word is never repeated: it may be a password, typed at the wrong moment. */
static bool settle(const struct search *search, const char *unknown,
                   struct error *error)
{
    if (search->name == NULL)
        return error_set(error, "%s", unknown);
    return search->rival == NULL ||
           error_set(error, "%s or %s?", search->rival, search->name);
}

static bool take_name(struct order *order, const struct name_list *list,
                      const char *unknown, struct error *error)
{
    const struct search search = search_list(next_word(&order->text), list);

    order->name = search.name;
    return settle(&search, unknown, error);
}

static void sign_on(struct order *order, const struct name_list *hosts)
{
    const struct search search = search_list(next_word(&order->text), hosts);

    if (search.fit > FIT_PREFIX && search.rival == NULL)
        order->name = search.name;
    else if (hosts->count == 1)
        order->name = hosts->names[0];
    order->kind = order->name != NULL ? ORDER_CALL : ORDER_HOSTS;
}

static bool take_operands(const struct verb *verb, const struct directory *directory,
                          struct order *order, struct error *error)
{
    if (verb->operands == TAKES_SIGN_ON ||
        (verb->operands == TAKES_HOST && *order->text == '\0')) {
        sign_on(order, &directory->hosts);
        return true;
    }
    if (verb->operands == TAKES_HOST)
        return take_name(order, &directory->hosts, "no such host. try hosts", error);
    if (verb->operands != TAKES_ANYTHING && *order->text != '\0' &&
        !take_name(order, &directory->stations, "no such station. try who", error))
        return false;
    return verb->operands != TAKES_STATION_AND_TEXT || *order->text != '\0' ||
           error_set(error, "%s", verb->help);
}

bool order_parse(const char *line, const struct directory *directory,
                 struct order *order, struct error *error)
{
    struct search command = {.word = next_word(&line)};
    const struct verb *verb = search_verbs(&command);
    const struct search host = search_list(command.word, &directory->hosts);

    *order = (struct order){.text = line};
    if (command.word.length == 0)
        return true;
    if (command.word.text[0] == ')') { /* as one signs on to APL */
        sign_on(order, &directory->hosts);
        return true;
    }
    if (host.fit > command.fit && *line == '\0') {
        order->kind = ORDER_CALL;
        order->name = host.name;
        return settle(&host, "", error);
    }
    if (verb == NULL || command.rival != NULL)
        return settle(&command, "what? try help", error);
    order->kind = verb->kind;
    order->routine = verb->routine;
    return take_operands(verb, directory, order, error);
}

void order_help(const char *topic, struct buffer *text)
{
    struct search search = {.word = next_word(&topic)};
    const struct verb *verb = search_verbs(&search);

    if (verb != NULL && verb->help != NULL && search.rival == NULL) {
        buffer_printf(text, "%s\n", verb->help);
        return;
    }
    for (verb = verbs; verb->kind != ORDER_HELP; verb++) {
        const bool first_test =
            verb->kind == ORDER_ROUTINE && verb->routine == ROUTINE_MORNING;

        if (verb > verbs)
            buffer_add_text(text, first_test ? "\ntests: " : " ");
        buffer_add_text(text, verb->name);
    }
    buffer_add_text(text, "\nmore: help COMMAND\n");
}

void name_list_add(struct name_list *list, const char *name)
{
    list->names = xrealloc(list->names, list->count + 1, sizeof *list->names);
    list->names[list->count++] = name;
}

void directory_free(struct directory *directory)
{
    free(directory->hosts.names);
    free(directory->stations.names);
}
