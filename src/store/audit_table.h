/* The table of audit events, and its limits. */
#ifndef STORE_AUDIT_TABLE_H
#define STORE_AUDIT_TABLE_H

#include "store/database.h"
#include "store/store.h"

/* These two work inside the caller's transaction. */
bool audit_table_add(struct database *database, const struct audit_event *event,
                     struct error *error);
/* Deletes a bounded number of the events that are too old. */
bool audit_table_prune(struct database *database, struct error *error);

/* A zeroed page is empty. */
struct audit_page {
    struct audit_event *events; /* oldest first */
    size_t count;
    struct audit_event *room; /* which they fill from its end */
    char **texts;             /* one allocation for each */
};

bool audit_table_read(struct database *database, usec since, size_t most,
                      struct audit_page *page, struct error *error);
void audit_page_free(struct audit_page *page);

#endif
