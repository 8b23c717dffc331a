/* All the lines and sessions of one daemon. */
#ifndef LINE_PLANT_H
#define LINE_PLANT_H

#include "line/line.h"

/* Lines are in the order of the configuration. */
struct plant {
    const struct config *config;
    struct line **lines;
    size_t line_count;
    struct journal *journal;
    struct controllers controllers;
    LIST_HEAD(, spare) spares;
    struct index spare_owners;
};

/* Opens the database and loads every line. The configuration must outlive it. */
bool plant_open(struct plant *plant, const struct config *config, struct error *error);
/* Opens the devices. */
void plant_start(struct plant *plant);
/* Closes them, and stores the last changes; false if it could not. */
bool plant_stop(struct plant *plant);
void plant_close(struct plant *plant);

/* A reload, to a configuration that config_share has been through. */

/* Loads the lines and stations that are new, and changes nothing that runs. */
bool plant_prepare(struct plant *plant, const struct config *config,
                   struct error *error);
/* Cannot fail once prepared. plant_start must follow before the loop runs. */
void plant_refit(struct plant *plant, const struct config *config);
/* Frees what is neither in use nor still being stored. */
void plant_tidy(struct plant *plant);

/* Letter case is ignored. The error names the nearest known name. */
struct line *plant_line(const struct plant *plant, const char *name,
                        struct error *error);
struct session *plant_session(const struct plant *plant, const char *name,
                              struct error *error);

#endif
