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

#endif
