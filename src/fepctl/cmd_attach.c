/* fepctl attach and watch: a station, or fepd's prompt, with no telnet program. */
#include "fepctl/command.h"
#include "fepctl/telnet.h"
#include "telnet/keys.h"

static enum outcome compose(const struct args *args, json_t *request,
                            struct error *error)
{
    const char *escape = args->options[OPTION_ESCAPE];
    const bool displaces = args->options[OPTION_DISPLACE] != NULL;
    uint8_t key;

    if (args->word_count == 0 && (escape != NULL || displaces)) {
        error_set(error, "--escape and --force need a station");
        return OUTCOME_USAGE;
    }
    if (escape != NULL && !keys_parse_escape(escape, &key, error))
        return OUTCOME_USAGE;
    if (escape != NULL)
        json_object_set_new(request, "escape", json_string(escape));
    json_object_set_new(request, "force", json_boolean(displaces));
    return OUTCOME_DONE;
}

static bool converse(const struct args *args, int fd, struct error *error)
{
    return telnet_converse(fd, args->command == &watch_command, error);
}

const struct command attach_command = {
    .name = "attach",
    .synopsis = "[STATION]",
    .summary = "talk to a station, or use the telnet prompt",
    .most_words = 1,
    .options = {[OPTION_DISPLACE] = true, [OPTION_ESCAPE] = true},
    .subject = "station",
    .compose = compose,
    .save_file = converse,
};

const struct command watch_command = {
    .name = "watch",
    .synopsis = "STATION",
    .summary = "see both directions, and type nothing",
    .least_words = 1,
    .most_words = 1,
    .options = {[OPTION_ESCAPE] = true},
    .subject = "station",
    .compose = compose,
    .save_file = converse,
};
