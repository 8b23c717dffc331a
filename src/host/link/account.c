#include "host/link/account.h"

#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/alloc.h"

static struct link_account *accounts;

static struct link_account *remember(const char *name, const char *home, uid_t uid,
                                     gid_t gid)
{
    struct link_account *account = xcalloc(1, sizeof *account);

    *account = (struct link_account){.next = accounts,
                                     .name = xstrdup(name),
                                     .home = xstrdup(home),
                                     .uid = uid,
                                     .gid = gid};
    /* Each attempt that fails has at least counted them. */
    do
        account->groups =
            xrealloc(account->groups, (size_t)account->group_count + 1, sizeof gid);
    while (getgrouplist(account->name, gid, account->groups, &account->group_count) <
           0);
    return accounts = account;
}

const struct link_account *link_account_find(const char *name, struct error *error)
{
    for (const struct link_account *known = accounts; known != NULL;
         known = known->next)
        if (name != NULL ? strcmp(known->name, name) == 0 : known->uid == geteuid())
            return known;

    const struct passwd *user = name != NULL ? getpwnam(name) : getpwuid(geteuid());
    if (user == NULL && name == NULL)
        return remember(PACKAGE_NAME, "/", geteuid(), getegid());
    if (user == NULL)
        error_set(error, "there is no user \"%s\"", name);
    else if (geteuid() != 0 && user->pw_uid != geteuid())
        error_set(error, "user = %s needs fepd to run as root", name);
    else
        return remember(user->pw_name, user->pw_dir, user->pw_uid, user->pw_gid);
    return NULL;
}

void link_accounts_free(void)
{
    while (accounts != NULL) {
        struct link_account *account = accounts;

        accounts = account->next;
        free(account->name);
        free(account->home);
        free(account->groups);
        free(account);
    }
}
