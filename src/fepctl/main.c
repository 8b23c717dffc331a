/* fepctl: makes one request of a running fepd, and prints the reply. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/paths.h"
#include "fepctl/call.h"
#include "fepctl/link.h"
#include "fepctl/print.h"
#include "fepctl/progress.h"

static const char *socket_path(const struct call *call)
{
    const char *inherited = getenv("FEPD_CONTROL");

    if (call->options[OPTION_SOCKET] != NULL)
        return call->options[OPTION_SOCKET];
    return inherited != NULL && *inherited != '\0' ? inherited : DEFAULT_CONTROL;
}

static enum outcome compose(const struct call *call, json_t *request,
                            struct error *error)
{
    const struct command *command = call->command;
    enum outcome outcome = OUTCOME_DONE;

    json_object_set_new(request, "command", json_string(command->name));
    if (command->subject != NULL && call->word_count > 0)
        outcome = call_put_word(call, 0, request, command->subject, error);
    if (outcome == OUTCOME_DONE && command->compose != NULL)
        outcome = command->compose(call, request, error);
    return outcome;
}

static bool flush(struct error *error)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           error_set(error, "cannot write the output: %s", strerror(errno));
}

/* JSON is one document, unless there is no end to wait for. */
static bool take_part(const struct call *call, json_t *part, json_t *parts,
                      struct error *error)
{
    const bool following = call->options[OPTION_FOLLOW] != NULL;

    if (call->command->keep_part != NULL &&
        !call->command->keep_part(call, part, error))
        return false;
    progress_show(part);
    if (call->options[OPTION_JSON] == NULL) {
        if (call->command->show_part != NULL)
            call->command->show_part(call, part);
    } else if (following) {
        print_json(part, false);
    } else if (call->command->parts != NULL) {
        json_array_append(parts, part);
    }
    return !following || flush(error);
}

static void take_result(const struct call *call, json_t *result, json_t *parts)
{
    if (call->options[OPTION_JSON] != NULL) {
        if (call->command->parts != NULL)
            json_object_set(result, call->command->parts, parts);
        print_json(result, true);
    } else if (call->command->show_result != NULL) {
        call->command->show_result(call, result);
    }
}

static bool take_replies(const struct call *call, FILE *link, struct error *error)
{
    json_t *parts = json_array();
    json_t *result = NULL;
    bool going = true;

    for (json_t *reply; going && (reply = link_reply(link, error)) != NULL;) {
        result = json_incref(json_object_get(reply, "result"));
        going = result == NULL &&
                take_part(call, json_object_get(reply, "part"), parts, error);
        json_decref(reply);
    }
    progress_erase();
    if (result != NULL)
        take_result(call, result, parts);
    const bool done = call->command->conclude != NULL
                          ? call->command->conclude(call, result, error)
                          : result != NULL;
    json_decref(result);
    json_decref(parts);
    return done;
}

static bool take_file(const struct call *call, FILE *link, struct error *error)
{
    int fd;

    if (!link_await_file(link, &fd, error))
        return false;
    if (fd >= 0) {
        const bool kept = call->command->keep_file(call, fd, error);

        close(fd);
        return kept;
    }
    /* A refusal replaces these words. */
    error_set(error,
              "the file was lost on the way: a forwarded socket cannot carry one");
    json_decref(link_reply(link, error));
    return false;
}

static bool converse(const struct call *call, const json_t *request,
                     struct error *error)
{
    FILE *link = link_ask(socket_path(call), request, error);

    if (link == NULL)
        return false;
    const bool answered =
        (call->command->keep_file == NULL || take_file(call, link, error)) &&
        take_replies(call, link, error);
    fclose(link);
    return answered;
}

static enum outcome answer_alone(const struct call *call, struct error *error)
{
    json_t *result = call->command->answer(error);

    if (result == NULL)
        return OUTCOME_FAILED;
    take_result(call, result, NULL);
    json_decref(result);
    return OUTCOME_DONE;
}

static enum outcome run(const struct call *call, struct error *error)
{
    if (call->options[OPTION_HELP] != NULL) {
        command_help(call->command);
        return OUTCOME_DONE;
    }
    if (call->options[OPTION_VERSION] != NULL) {
        puts("fepctl " PACKAGE_VERSION);
        return OUTCOME_DONE;
    }
    if (call->command->answer != NULL)
        return answer_alone(call, error);
    if (call->command->run != NULL)
        return call->command->run(call, socket_path(call), error);
    json_t *request = json_object();
    enum outcome outcome = compose(call, request, error);
    if (outcome == OUTCOME_DONE && !converse(call, request, error))
        outcome = OUTCOME_FAILED;
    json_decref(request);
    return outcome;
}

int main(int argc, char **argv)
{
    struct call call;
    struct error error;
    enum outcome outcome =
        call_parse(&call, argv, argc, &error) ? run(&call, &error) : OUTCOME_USAGE;

    if (outcome == OUTCOME_DONE && !flush(&error))
        outcome = OUTCOME_FAILED;
    if (outcome != OUTCOME_DONE)
        print_line(stderr, "fepctl: %s", error.text);
    if (outcome == OUTCOME_USAGE)
        fputs("Try fepctl --help.\n", stderr);
    call_free(&call);
    return (int)outcome;
}
