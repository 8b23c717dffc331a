/* Unix users. A look-up may block, so each is made once, by links_prepare. */
#ifndef HOST_LINK_ACCOUNT_H
#define HOST_LINK_ACCOUNT_H

#include <sys/types.h>

#include "util/error.h"

struct link_account {
    struct link_account *next;
    char *name;
    char *home;
    uid_t uid;
    gid_t gid;
    gid_t *groups;
    int group_count;
};

/* A NULL name is fepd's own user, and is always found. */
const struct link_account *link_account_find(const char *name, struct error *error);
void link_accounts_free(void);

#endif
