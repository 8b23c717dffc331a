/* The table of audit events, and its limits. */
#ifndef STORE_LEDGER_H
#define STORE_LEDGER_H

#include "store/database.h"
#include "store/store.h"

/* These two work inside the caller's transaction. */
bool ledger_add(struct database *database, const struct audit_event *event,
                struct error *error);
/* Deletes a bounded number of the events that are too old. */
bool ledger_prune(struct database *database, struct error *error);

/* A zeroed page is empty. */
struct ledger_page {
    struct audit_event *events; /* oldest first */
    size_t count;
    struct audit_event *room; /* which they fill from its end */
    char **texts;             /* one allocation for each */
};

bool ledger_read(struct database *database, usec since, size_t most,
                 struct ledger_page *page, struct error *error);
void ledger_page_free(struct ledger_page *page);

#endif
