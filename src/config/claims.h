/* Paths and ports that can have only one user, however each of them is spelled. */
#ifndef CONFIG_CLAIMS_H
#define CONFIG_CLAIMS_H

#include "config/mistakes.h"
#include "transport/device.h"
#include "util/index.h"

struct claim;

/* Set `mistakes`, where each clash is reported, and zero the rest. */
struct claims {
    struct mistakes *mistakes;
    struct index index;
    struct claim *newest;
    /* What guards the listeners; set before any is added. */
    bool has_allow;
    bool has_users;
};

/* [KIND NAME] asks on this line; 0 if by default. The strings outlive the claims. */
struct claimant {
    const char *kind;
    const char *name;
    int line;
};

/* A file that fepd makes. */
void claims_add_file(struct claims *claims, struct claimant who, const char *path);
/* Also reports an endpoint that cannot be listened on, or would be open to anyone. */
void claims_add_listener(struct claims *claims, struct claimant who,
                         const struct endpoint *endpoint);
/* The same, for a listener that asks users to log in. */
void claims_add_prompt(struct claims *claims, struct claimant who,
                       const struct endpoint *endpoint);
void claims_add_device(struct claims *claims, struct claimant who,
                       const struct device *device);
void claims_free(struct claims *claims);

#endif
