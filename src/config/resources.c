#include "config/resources.h"

#include <ctype.h>
#include <limits.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/address.h"
#include "io/listener.h"
#include "io/network.h"
#include "util/alloc.h"

enum {
    MOST_LINKS = 40
};

struct resource {
    struct resource *older;
    struct resource_user who;
    char *text;
    bool clashed;
};

static struct resource *new_resource(struct resources *resources,
                                     struct resource_user who, const char *text)
{
    struct resource *resource = xcalloc(1, sizeof *resource);

    *resource = (struct resource){
        .older = resources->newest, .who = who, .text = xstrdup(text)};
    resources->newest = resource;
    return resource;
}

/* Blames whichever comes later in the file, and only once. */
static void clash(struct resources *resources, struct resource *resource,
                  struct resource *rival)
{
    if (rival == NULL || rival == resource)
        return;

    struct resource *later = rival->who.line > resource->who.line ? rival : resource;
    const struct resource *earlier = later == resource ? rival : resource;
    const struct resource_user *owner = &earlier->who;
    struct buffer user = {0};

    if (later->clashed)
        return;
    later->clashed = true;
    buffer_printf(&user, "[%s%s%s]", owner->kind, *owner->name != '\0' ? " " : "",
                  owner->name);
    if (strcmp(earlier->text, later->text) != 0)
        buffer_printf(&user, " as %s", earlier->text);
    if (owner->line > 0)
        buffer_printf(&user, ", on line %d", owner->line);
    else
        buffer_add_text(&user, ", by default");
    mistakes_add(resources->mistakes, later->who.line, "%s is already used by %s",
                 later->text, buffer_text(&user));
    buffer_free(&user);
}

static void take(struct resources *resources, struct resource *resource,
                 const char *key)
{
    clash(resources, resource, index_add(&resources->index, key, resource));
}

/* Adds one step to a path that has no links in it, the root being empty. */
static void descend(struct buffer *path, const char *name, bool follow)
{
    if (strcmp(name, "..") == 0) {
        const char *slash = strrchr(buffer_text(path), '/');

        buffer_truncate(path, slash != NULL ? (size_t)(slash - buffer_text(path)) : 0);
    } else if (strcmp(name, ".") != 0) {
        char real[PATH_MAX];

        buffer_printf(path, "/%s", name);
        if (follow && realpath(buffer_text(path), real) != NULL) {
            buffer_clear(path);
            buffer_add_text(path, strcmp(real, "/") != 0 ? real : "");
        }
    }
}

/* Moves `place` to `path`, which need not exist, following all links but the last. */
static void locate(struct buffer *place, const char *path)
{
    char *steps = xstrdup(path);
    char *rest;

    if (path[0] == '/')
        buffer_clear(place);
    for (char *step = strtok_r(steps, "/", &rest), *next; step != NULL; step = next) {
        next = strtok_r(NULL, "/", &rest);
        descend(place, step, next != NULL);
    }
    free(steps);
}

/* Takes each link on the way as well: one may dangle now, or be made by fepd later. */
static void take_path(struct resources *resources, struct resource *resource,
                      const char *path, int links)
{
    struct buffer place = {0};
    char target[PATH_MAX];

    if (getcwd(target, sizeof target) != NULL)
        locate(&place, target);
    locate(&place, path);
    take(resources, resource, buffer_text(&place));
    for (; links > 0; links--) {
        const ssize_t length = readlink(buffer_text(&place), target, sizeof target - 1);

        if (length < 0)
            break;
        target[length] = '\0';
        descend(&place, "..", false);
        locate(&place, target);
        take(resources, resource, buffer_text(&place));
    }
    buffer_free(&place);
}

static bool is_wildcard(const struct address *address)
{
    const struct sockaddr_in *four = (const void *)&address->storage;
    const struct sockaddr_in6 *six = (const void *)&address->storage;

    return address->storage.ss_family == AF_INET
               ? four->sin_addr.s_addr == htonl(INADDR_ANY)
               : IN6_IS_ADDR_UNSPECIFIED(&six->sin6_addr);
}

/* A wildcard address takes its port on all addresses of its family; others, on some. */
static void take_address(struct resources *resources, struct resource *resource,
                         const char *use, const struct address *address, uint16_t port)
{
    const bool wildcard = is_wildcard(address);
    char name[128];

    address_name(address, name, sizeof name);
    char *exact = xasprintf("%s %s", use, name);
    char *all = xasprintf("%s all %d %u", use, address->storage.ss_family, port);
    char *some = xasprintf("%s some %d %u", use, address->storage.ss_family, port);

    take(resources, resource, exact);
    clash(resources, resource, index_find(&resources->index, wildcard ? some : all));
    index_add(&resources->index, wildcard ? all : some, resource);
    free(exact);
    free(all);
    free(some);
}

static void take_endpoint(struct resources *resources, struct resource_user who,
                          const char *use, const struct endpoint *endpoint)
{
    struct resource *resource = new_resource(resources, who, endpoint->text);
    struct addresses addresses = {0};

    if (addresses_known(&addresses, endpoint)) {
        for (size_t i = 0; i < addresses.count; i++)
            take_address(resources, resource, use, &addresses.items[i], endpoint->port);
        return;
    }

    char *key = xasprintf("%s %s:%u", use, endpoint->host, endpoint->port);
    for (char *at = key; *at != '\0'; at++)
        *at = (char)tolower((unsigned char)*at);
    take(resources, resource, key);
    free(key);
}

void resources_add_file(struct resources *resources, struct resource_user who,
                        const char *path)
{
    take_path(resources, new_resource(resources, who, path), path, 0);
}

static bool is_beyond_loopback(const struct endpoint *endpoint)
{
    struct addresses addresses;

    if (!addresses_known(&addresses, endpoint))
        return false;
    const struct network address = network_of(&addresses.items[0].storage);
    return !network_is_loopback(&address);
}

static void check_guard(struct resources *resources, struct resource_user who,
                        const struct endpoint *endpoint, bool has_login)
{
    if (resources->has_allow || (has_login && resources->has_users) ||
        !is_beyond_loopback(endpoint))
        return;
    mistakes_add(
        resources->mistakes, who.line,
        "%s is beyond loopback and would be open to anyone: add a rule such as "
        "\"allow = 192.168.1.0/24\" to [fepd]%s",
        endpoint->text,
        has_login ? ", or a [user NAME] section"
                  : "; users do not protect station ports, TCP lines or "
                    "metrics, which have no login");
}

static void add_listener(struct resources *resources, struct resource_user who,
                         const struct endpoint *endpoint)
{
    struct error error;

    if (listener_check(endpoint, &error))
        take_endpoint(resources, who, "listen", endpoint);
    else
        mistakes_add(resources->mistakes, who.line, "%s", error.text);
}

void resources_add_listener(struct resources *resources, struct resource_user who,
                            const struct endpoint *endpoint)
{
    add_listener(resources, who, endpoint);
    check_guard(resources, who, endpoint, false);
}

void resources_add_prompt(struct resources *resources, struct resource_user who,
                          const struct endpoint *endpoint)
{
    add_listener(resources, who, endpoint);
    check_guard(resources, who, endpoint, true);
}

void resources_add_device(struct resources *resources, struct resource_user who,
                          const struct device *device)
{
    switch (device->kind) {
    case DEVICE_PATH:
        take_path(resources, new_resource(resources, who, device->path), device->path,
                  MOST_LINKS);
        break;
    case DEVICE_PTY:
        /* Where its link points now is left over from an earlier run. */
        resources_add_file(resources, who, device->path);
        break;
    case DEVICE_LISTEN:
        resources_add_listener(resources, who, &device->endpoint);
        break;
    case DEVICE_CONNECT:
    case DEVICE_RFC2217:
        take_endpoint(resources, who, "connect", &device->endpoint);
        break;
    }
}

void resources_free(struct resources *resources)
{
    index_free(&resources->index);
    while (resources->newest != NULL) {
        struct resource *resource = resources->newest;

        resources->newest = resource->older;
        free(resource->text);
        free(resource);
    }
}
