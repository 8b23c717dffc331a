/* Paths and ports that can have only one user, however each of them is spelled. */
#ifndef CONFIG_RESOURCES_H
#define CONFIG_RESOURCES_H

#include "config/mistakes.h"
#include "transport/device.h"
#include "util/index.h"

struct resource;

/* Set `mistakes`, where each clash is reported, and zero the rest. */
struct resources {
    struct mistakes *mistakes;
    struct index index;
    struct resource *newest;
    /* What guards the listeners; set before any is added. */
    bool has_allow;
    bool has_users;
};

/* [KIND NAME] asks on this line; 0 if by default. The strings must last. */
struct resource_user {
    const char *kind;
    const char *name;
    int line;
};

/* A file that fepd makes. */
void resources_add_file(struct resources *resources, struct resource_user who,
                        const char *path);
/* Also reports an endpoint that cannot be listened on, or would be open to anyone. */
void resources_add_listener(struct resources *resources, struct resource_user who,
                            const struct endpoint *endpoint);
/* The same, for a listener that asks users to log in. */
void resources_add_prompt(struct resources *resources, struct resource_user who,
                          const struct endpoint *endpoint);
void resources_add_device(struct resources *resources, struct resource_user who,
                          const struct device *device);
void resources_free(struct resources *resources);

#endif
