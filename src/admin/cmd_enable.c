#include "admin/commands.h"

#include <stdlib.h>

#include "admin/reply.h"
#include "io/log.h"
#include "util/alloc.h"

struct target {
    struct line *line;
    struct session *session;
};

/* A change that has been made, and waits to be stored. */
struct change {
    struct request *request;
    json_t *result;
};

static void refuse_unknown(struct request *request, const char *name)
{
    struct nearest nearest = {.word = name};

    for (size_t i = 0; i < request->registry->line_count; i++) {
        const struct line_config *line = line_config(request->registry->lines[i]);

        nearest_offer(&nearest, line->name);
        for (size_t j = 0; j < line->station_count + line->group_count; j++)
            nearest_offer(&nearest, line->stations[j].name);
    }
    if (request->registry->line_count == 0)
        request_refuse(request, "no lines are configured");
    else
        request_refuse(request, "there is no line or station \"%.64s\"%s", name,
                       nearest_hint(&nearest));
}

/* Of a line and a station with one name, it is enough to disable the line. */
static struct target find_by_name(struct request *request, bool enabling)
{
    const char *name = request_name(request, "name");
    struct target target = {0};
    struct error unused;

    if (name == NULL)
        return target;
    target.line = registry_line(request->registry, name, &unused);
    if (target.line == NULL || enabling)
        target.session = registry_session(request->registry, name, &unused);
    if (target.line == NULL && target.session == NULL)
        refuse_unknown(request, name);
    return target;
}

/* Finding nothing, it has refused the request. */
static struct target find_target(struct request *request, bool enabling)
{
    if (json_object_get(request->arguments, "line") != NULL)
        return (struct target){.line = request_line(request)};
    if (json_object_get(request->arguments, "station") != NULL)
        return (struct target){.session = request_session(request)};
    return find_by_name(request, enabling);
}

static void stored(void *context, const char *failure)
{
    struct change *change = context;

    if (failure == NULL)
        request_answer(change->request, json_incref(change->result));
    else
        request_refuse(change->request,
                       "the change is in effect, but is not stored yet: %s", failure);
    json_decref(change->result);
    free(change);
}

static void note(struct change *change, const char *kind, const char *name,
                 bool enabled)
{
    log_info("%s %s: %s by fepctl", kind, name, enabled ? "enabled" : "disabled");
    reply_set_string(change->result, kind, name);
}

static void set_enabled(struct request *request, bool enabled)
{
    const struct target target = find_target(request, enabled);

    if (target.line == NULL && target.session == NULL)
        return;
    struct change *change = xcalloc(1, sizeof *change);
    *change = (struct change){request, json_pack("{sb}", "enabled", enabled)};
    if (target.line != NULL) {
        note(change, "line", line_config(target.line)->name, enabled);
        line_enable(target.line, enabled);
    }
    if (target.session != NULL) {
        note(change, "station", session_config(target.session)->name, enabled);
        session_enable(target.session, enabled);
    }
    journal_sync(request->registry->journal, stored, change);
}

void admin_enable(struct request *request)
{
    set_enabled(request, true);
}

void admin_disable(struct request *request)
{
    set_enabled(request, false);
}
