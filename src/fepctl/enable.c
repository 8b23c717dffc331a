#include "fepctl/enable.h"

#include <string.h>

#include "fepctl/call.h"
#include "fepctl/print.h"

static const char *const kinds[] = {"line", "station"};

enum outcome enable_compose(const struct call *call, json_t *request,
                            struct error *error)
{
    if (call->word_count == 1)
        return call_put_word(call, 0, request, "name", error);
    for (size_t i = 0; i < COUNT(kinds); i++)
        if (strcasecmp(call->words[0], kinds[i]) == 0)
            return call_put_word(call, 1, request, kinds[i], error);
    error_set(error, "%s takes one name, which may follow \"line\" or \"station\"",
              call->command->name);
    return OUTCOME_USAGE;
}

void enable_show(const struct call *call, const json_t *result)
{
    const bool enabled = json_is_true(json_object_get(result, "enabled"));

    (void)call;
    for (size_t i = 0; i < COUNT(kinds); i++) {
        const char *name = print_member(result, kinds[i]);

        if (name != NULL)
            print_line(stdout, "%s %s is %s", kinds[i], name,
                       enabled ? "enabled" : "disabled");
    }
}
