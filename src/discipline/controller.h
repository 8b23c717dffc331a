/*
 * A controller: equipment that several lines share, such as a multiplexer.
 *
 * Its state belongs to no one line. It is made, zeroed, when the first line joins and
 * lasts until the last one leaves, so lines can be restarted singly.
 */
#ifndef DISCIPLINE_CONTROLLER_H
#define DISCIPLINE_CONTROLLER_H

#include "discipline/settings.h"

struct controller_member {
    const char *name;
    struct line_settings *settings;
};

/* Takes a description, value by value. A NULL text does not apply just now. */
struct controller_report {
    void (*text)(void *context, const char *key, const char *value);
    void (*number)(void *context, const char *key, int64_t value);
    void *context;
};

struct controller_type {
    size_t size; /* of the state */
    /* Called for each line of this type in turn, with all of them: completes its
     * settings, or says how they clash with an earlier line's and which key is wrong.
     */
    bool (*place_line)(const struct controller_member *lines, size_t count,
                       size_t which, const char **key, struct error *error);
    /* Lines with the same number share a controller. */
    int (*number)(const struct line_settings *line);
    /* The controller's registers, and one line's part in it, whether up or down. */
    void (*describe)(const void *state, usec now,
                     const struct controller_report *report);
    void (*describe_line)(const void *state, const struct line_settings *line, usec now,
                          const struct controller_report *report);
};

/* The controllers in use. Zeroed, it has none. */
struct controllers {
    struct controller *first;
};

/* The state of the line's controller; NULL if its discipline has none. */
void *controller_join(struct controllers *all, const struct line_settings *line);
/* `state` may be NULL. */
void controller_leave(struct controllers *all, const void *state);

#endif
