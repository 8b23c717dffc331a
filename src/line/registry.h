/* All the lines and sessions of one daemon. */
#ifndef LINE_REGISTRY_H
#define LINE_REGISTRY_H

#include "line/line.h"

/* Lines are in the order of the configuration. */
struct registry {
    const struct config *config;
    struct line **lines;
    size_t line_count;
    struct journal *journal;
    struct controllers controllers;
    LIST_HEAD(, unbound) unbound;
    struct index unbound_by_owner;
};

/* Opens the database and loads every line. The configuration must outlive it. */
bool registry_open(struct registry *registry, const struct config *config,
                   struct error *error);
/* Opens the devices. */
void registry_start(struct registry *registry);
/* Closes them, and stores the last changes; false if it could not. */
bool registry_stop(struct registry *registry);
void registry_close(struct registry *registry);

/* The three steps of a reload. Call config_share on the new configuration first. */

/* Loads the lines and stations that are new, and changes nothing that runs. */
bool registry_prepare(struct registry *registry, const struct config *config,
                      struct error *error);
/* Cannot fail once prepared. registry_start must follow before the loop runs. */
void registry_reconfigure(struct registry *registry, const struct config *config);
/* Frees what is neither in use nor still being stored. */
void registry_tidy(struct registry *registry);

/* Letter case is ignored. The error names the nearest known name. */
struct line *registry_line(const struct registry *registry, const char *name,
                           struct error *error);
struct session *registry_session(const struct registry *registry, const char *name,
                                 struct error *error);

#endif
