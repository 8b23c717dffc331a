#include "fepd/reload.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "access/access.h"
#include "admin/reply.h"
#include "config/compare.h"
#include "fepd/changes.h"
#include "host/link.h"
#include "host/switchboard.h"
#include "io/listener.h"
#include "io/log.h"
#include "io/notify.h"
#include "util/alloc.h"

struct asking {
    struct reloader *reloader;
    struct request *request; /* NULL for a signal */
};

static bool check_fixed(const char *key, const char *now, const char *then,
                        struct error *error)
{
    return strcmp(now, then) == 0 ||
           error_set(error, "%s cannot change without a restart: it is %s", key, now);
}

/* Whether the configuration listens on this number, at any address. */
static bool holds_port(const struct config *config, uint16_t number)
{
    bool holds = config->metrics.port == number;

    for (size_t i = 0; i < config->listen_count; i++)
        holds |= config->listens[i].port == number;
    for (size_t i = 0; i < config->tls_listen_count; i++)
        holds |= config->tls_listens[i].port == number;
    for (size_t i = 0; i < config->line_count; i++) {
        const struct line_config *line = config->lines[i];

        holds |=
            line->device.kind == DEVICE_LISTEN && line->device.endpoint.port == number;
        for (size_t j = 0; j < line->station_count; j++)
            holds |= line->stations[j].port.port == number;
    }
    return holds;
}

/* A line opens its port only as it starts, so each new one is tried beforehand. */
static bool try_line_ports(const struct config *old, const struct config *fresh,
                           struct error *error)
{
    for (size_t i = 0; i < fresh->line_count; i++) {
        const struct device *device = &fresh->lines[i]->device;

        if (device->kind != DEVICE_LISTEN || holds_port(old, device->endpoint.port))
            continue;
        struct listener *trial = listener_open(&device->endpoint, NULL, NULL, error);
        if (trial == NULL)
            return error_set(error, "line %s: %s", fresh->lines[i]->name, error->text);
        listener_close(trial);
    }
    return true;
}

/* All that can fail. The metrics come last, since their move is not undone. */
static bool prepare(struct reloader *reloader, const struct config *fresh,
                    struct error *error)
{
    const struct config *old = reloader->config;

    return check_fixed("database", old->database, fresh->database, error) &&
           check_fixed("control", old->control, fresh->control, error) &&
           try_line_ports(old, fresh, error) &&
           registry_prepare(reloader->registry, fresh, error) &&
           telnet_server_prepare(reloader->telnet, fresh, error) &&
           links_prepare(fresh, error) &&
           metrics_move(reloader->metrics, &fresh->metrics, error);
}

static void abandon(struct reloader *reloader, struct config *fresh)
{
    telnet_server_abandon(reloader->telnet);
    links_settle(reloader->config);
    config_free(fresh);
}

static void commit(struct reloader *reloader, struct config *fresh)
{
    access_apply(fresh);
    switchboard_review(reloader->board, fresh);
    registry_reconfigure(reloader->registry, fresh);
    switchboard_add_stations(reloader->board);
    telnet_server_commit(reloader->telnet);
    links_settle(fresh);
    registry_start(reloader->registry);
    config_free(reloader->config);
    reloader->config = fresh;
}

/* A pipe would block the loop, or read as an empty file and so remove every line. */
static struct config *load_again(const char *path, struct buffer *mistakes)
{
    struct stat status;

    if (stat(path, &status) != 0 || !S_ISFIFO(status.st_mode))
        return config_load(path, mistakes);
    buffer_printf(mistakes, "%s: a pipe cannot be read a second time\n", path);
    return NULL;
}

/* Returns the changes; or NULL, having added lines to `mistakes`. */
static json_t *attempt(struct reloader *reloader, struct buffer *mistakes)
{
    struct config *fresh = load_again(reloader->path, mistakes);
    struct error error;

    if (fresh == NULL)
        return NULL;
    config_share(fresh, reloader->config);
    if (!prepare(reloader, fresh, &error)) {
        buffer_printf(mistakes, "%s: %s\n", reloader->path, error.text);
        abandon(reloader, fresh);
        return NULL;
    }
    json_t *changes = changes_list(reloader->config, fresh);
    changes_log(changes);
    commit(reloader, fresh);
    return changes;
}

static json_t *refusal(const char *mistakes)
{
    json_t *lines = json_array();

    for (const char *end; (end = strchr(mistakes, '\n')) != NULL; mistakes = end + 1) {
        log_error("%.*s", (int)(end - mistakes), mistakes);
        json_array_append_new(lines, reply_bytes(mistakes, (size_t)(end - mistakes)));
    }
    log_error("not reloaded: the old configuration stays in force");
    return json_pack("{sbso}", "reloaded", false, "mistakes", lines);
}

void reload_warn_of_exposure(const struct reloader *reloader)
{
    struct stat status;

    if (reloader->config->user_count > 0 && stat(reloader->path, &status) == 0 &&
        (status.st_mode & S_IROTH) != 0)
        log_warning("%s holds password hashes, and everyone may read it; "
                    "see fepd-access(7)",
                    reloader->path);
}

static void tidy(void *context, const char *failure)
{
    const struct reloader *reloader = context;

    (void)failure;
    if (reloader->registry != NULL)
        registry_tidy(reloader->registry);
}

static json_t *reload(struct reloader *reloader)
{
    struct buffer mistakes = {0};

    notify_reloading();
    json_t *result = attempt(reloader, &mistakes);
    if (result != NULL) {
        json_object_set_new(result, "reloaded", json_true());
        log_info("reloaded %s", reloader->path);
        reload_warn_of_exposure(reloader);
    } else {
        result = refusal(buffer_text(&mistakes));
    }
    buffer_free(&mistakes);
    journal_sync(reloader->registry->journal, tidy, reloader);
    notify_ready();
    return result;
}

static void decline(struct request *request)
{
    if (request != NULL)
        request_refuse(request, "fepd is stopping");
}

/* No commit is in flight now, so loading a new station does not wait for the disk. */
static void on_committed(void *context, const char *failure)
{
    const struct asking asking = *(struct asking *)context;

    (void)failure;
    free(context);
    if (asking.reloader->registry == NULL)
        decline(asking.request);
    else if (asking.request != NULL)
        request_answer(asking.request, reload(asking.reloader));
    else
        json_decref(reload(asking.reloader));
}

void reload_ask(void *reloader, struct request *request)
{
    const struct registry *registry = ((struct reloader *)reloader)->registry;

    if (registry == NULL) {
        decline(request);
        return;
    }
    struct asking *asking = xcalloc(1, sizeof *asking);
    *asking = (struct asking){reloader, request};
    journal_sync(registry->journal, on_committed, asking);
}
