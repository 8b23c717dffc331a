#include "admin/commands.h"

#include "admin/reply.h"
#include "io/loop.h"

static void put_number(void *object, const char *key, int64_t value)
{
    json_object_set_new(object, key, json_integer(value));
}

static json_t *describe_terminal(const struct line *line, usec now)
{
    const struct line_config *config = line_config(line);
    json_t *terminal = json_object();
    const struct controller_report report = {reply_put_string, put_number, terminal};

    reply_set_string(terminal, "line", config->name);
    config->settings.discipline->controller->describe_line(
        line_controller(line), &config->settings, now, &report);
    return terminal;
}

static json_t *describe_controller(const struct registry *registry,
                                   const struct line *member)
{
    const struct line_settings *settings = &line_config(member)->settings;
    const struct controller_type *type = settings->discipline->controller;
    const usec now = loop_now();
    json_t *controller = json_object();
    json_t *terminals = json_array();
    const struct controller_report report = {reply_put_string, put_number, controller};

    put_number(controller, "address", type->number(settings));
    type->describe(line_controller(member), now, &report);
    for (size_t i = 0; i < registry->line_count; i++)
        if (line_controller(registry->lines[i]) == line_controller(member))
            json_array_append_new(terminals,
                                  describe_terminal(registry->lines[i], now));
    json_object_set_new(controller, "terminals", terminals);
    return controller;
}

static bool is_first_on_controller(const struct registry *registry, size_t which)
{
    const void *controller = line_controller(registry->lines[which]);

    if (controller == NULL)
        return false;
    for (size_t i = 0; i < which; i++)
        if (line_controller(registry->lines[i]) == controller)
            return false;
    return true;
}

void admin_registers(struct request *request)
{
    const struct registry *registry = request->registry;
    const struct line *only = NULL;

    if (json_object_get(request->arguments, "line") != NULL &&
        (only = request_line(request)) == NULL)
        return;
    if (only != NULL && line_controller(only) == NULL) {
        request_refuse(request, "line %s is not on a multiplexer",
                       line_config(only)->name);
        return;
    }
    json_t *all = json_array();
    for (size_t i = 0; i < registry->line_count; i++)
        if (only != NULL ? only == registry->lines[i]
                         : is_first_on_controller(registry, i))
            json_array_append_new(all,
                                  describe_controller(registry, registry->lines[i]));
    request_answer(request, json_pack("{so}", "multiplexers", all));
}
