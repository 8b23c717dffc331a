#include "fepd/leftovers.h"

#include <stdlib.h>
#include <string.h>

#include "admin/reply.h"
#include "config/lookup.h"
#include "io/log.h"
#include "util/alloc.h"

static size_t stored_bytes(struct store *store, const char *owner,
                           enum direction direction)
{
    struct queue queue = {0};
    struct error error;

    if (!store_load_queue(store, owner, direction, &queue, &error))
        log_warning("%s", error.text);
    const size_t bytes = queue.bytes;
    queue_free(&queue);
    return bytes;
}

static void report(struct store *store, const char *owner, const char *name,
                   json_t *warnings)
{
    char *words = xasprintf(
        "station %s is no longer configured, and has left behind %zu bytes of queued "
        "output and %zu of unread input; see fepctl queue %s, or give a station that "
        "name again",
        name, stored_bytes(store, owner, DIRECTION_OUT),
        stored_bytes(store, owner, DIRECTION_IN), name);

    log_warning("%s", words);
    json_array_append_new(warnings, reply_string(words));
    free(words);
}

json_t *leftovers_report(struct store *store, const struct config *config)
{
    json_t *warnings = xcheck(json_array());

    for (char *owner = store_next_queue_owner(store, ""), *next; owner != NULL;
         owner = next) {
        const char *slash = strchr(owner, '/');

        if (slash != NULL && config_line_of(config, slash + 1) == NULL)
            report(store, owner, slash + 1, warnings);
        next = store_next_queue_owner(store, owner);
        free(owner);
    }
    return warnings;
}
