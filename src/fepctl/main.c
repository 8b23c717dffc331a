/* fepctl: makes one request of a running fepd, and prints the reply. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/paths.h"
#include "fepctl/link.h"
#include "fepctl/parse.h"
#include "fepctl/print.h"

static const char *socket_path(const struct args *args)
{
    const char *inherited = getenv("FEPD_CONTROL");

    if (args->options[OPTION_SOCKET] != NULL)
        return args->options[OPTION_SOCKET];
    return inherited != NULL && *inherited != '\0' ? inherited : DEFAULT_CONTROL;
}

static enum outcome compose(const struct args *args, json_t *request,
                            struct error *error)
{
    const struct command *command = args->command;
    enum outcome outcome = OUTCOME_DONE;

    json_object_set_new(request, "command", json_string(command->name));
    if (command->subject != NULL && args->word_count > 0)
        outcome = args_put_word(args, 0, request, command->subject, error);
    if (outcome == OUTCOME_DONE && command->compose != NULL)
        outcome = command->compose(args, request, error);
    return outcome;
}

static bool flush(struct error *error)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           error_set(error, "cannot write the output: %s", strerror(errno));
}

/* JSON is one document, unless there is no end to wait for. */
static bool take_part(const struct args *args, json_t *part, json_t *parts,
                      struct error *error)
{
    const bool following = args->options[OPTION_FOLLOW] != NULL;

    if (args->command->save_part != NULL &&
        !args->command->save_part(args, part, error))
        return false;
    print_progress(part);
    if (args->options[OPTION_JSON] == NULL) {
        if (args->command->show_part != NULL)
            args->command->show_part(args, part);
    } else if (following) {
        print_json(part, false);
    } else if (args->command->parts != NULL) {
        json_array_append(parts, part);
    }
    return !following || flush(error);
}

static void take_result(const struct args *args, json_t *result, json_t *parts)
{
    if (args->options[OPTION_JSON] != NULL) {
        if (args->command->parts != NULL)
            json_object_set(result, args->command->parts, parts);
        print_json(result, true);
    } else if (args->command->show_result != NULL) {
        args->command->show_result(args, result);
    }
}

static bool take_replies(const struct args *args, FILE *link, struct error *error)
{
    json_t *parts = json_array();
    json_t *result = NULL;
    bool going = true;

    for (json_t *reply; going && (reply = link_reply(link, error)) != NULL;) {
        result = json_incref(json_object_get(reply, "result"));
        going = result == NULL &&
                take_part(args, json_object_get(reply, "part"), parts, error);
        json_decref(reply);
    }
    print_erase_progress();
    if (result != NULL)
        take_result(args, result, parts);
    const bool done = args->command->conclude != NULL
                          ? args->command->conclude(args, result, error)
                          : result != NULL;
    json_decref(result);
    json_decref(parts);
    return done;
}

static bool take_file(const struct args *args, FILE *link, struct error *error)
{
    int fd;

    if (!link_await_file(link, &fd, error))
        return false;
    if (fd >= 0) {
        const bool kept = args->command->save_file(args, fd, error);

        close(fd);
        return kept;
    }
    /* A refusal replaces these words. */
    error_set(error,
              "the file was lost on the way: a forwarded socket cannot carry one");
    json_decref(link_reply(link, error));
    return false;
}

static bool ask_daemon(const struct args *args, const json_t *request,
                       struct error *error)
{
    FILE *link = link_ask(socket_path(args), request, error);

    if (link == NULL)
        return false;
    const bool answered =
        (args->command->save_file == NULL || take_file(args, link, error)) &&
        take_replies(args, link, error);
    fclose(link);
    return answered;
}

static enum outcome answer_locally(const struct args *args, struct error *error)
{
    json_t *result = args->command->answer(error);

    if (result == NULL)
        return OUTCOME_FAILED;
    take_result(args, result, NULL);
    json_decref(result);
    return OUTCOME_DONE;
}

static enum outcome run(const struct args *args, struct error *error)
{
    if (args->options[OPTION_HELP] != NULL) {
        parse_print_help(args->command);
        return OUTCOME_DONE;
    }
    if (args->options[OPTION_VERSION] != NULL) {
        puts("fepctl " PACKAGE_VERSION);
        return OUTCOME_DONE;
    }
    if (args->command->answer != NULL)
        return answer_locally(args, error);
    if (args->command->run != NULL)
        return args->command->run(args, socket_path(args), error);
    json_t *request = json_object();
    enum outcome outcome = compose(args, request, error);
    if (outcome == OUTCOME_DONE && !ask_daemon(args, request, error))
        outcome = OUTCOME_FAILED;
    json_decref(request);
    return outcome;
}

int main(int argc, char **argv)
{
    struct args args;
    struct error error;
    enum outcome outcome =
        parse_args(&args, argv, argc, &error) ? run(&args, &error) : OUTCOME_USAGE;

    if (outcome == OUTCOME_DONE && !flush(&error))
        outcome = OUTCOME_FAILED;
    if (outcome != OUTCOME_DONE)
        print_line(stderr, "fepctl: %s", error.text);
    if (outcome == OUTCOME_USAGE)
        fputs("Try fepctl --help.\n", stderr);
    free(args.words);
    return (int)outcome;
}
