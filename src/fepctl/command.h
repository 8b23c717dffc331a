/* fepctl's commands and options. Parsing and help both come from these tables. */
#ifndef FEPCTL_COMMAND_H
#define FEPCTL_COMMAND_H

#include <jansson.h>
#include <limits.h>

#include "util/error.h"

enum outcome {
    OUTCOME_DONE = 0,
    OUTCOME_FAILED = 1,
    OUTCOME_USAGE = 2,
};

enum option_kind {
    OPTION_SOCKET,
    OPTION_JSON,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_LINES,
    OPTION_FRAMES,
    OPTION_INTERVAL,
    OPTION_FOLLOW,
    OPTION_HEX,
    OPTION_TIMEOUT,
    OPTION_COUNT,
    OPTION_LEADER,
    OPTION_TRAILER,
    OPTION_WAIT,
    OPTION_QUIET,
    OPTION_FORCE,
    OPTION_SINCE,
    OPTION_UNTIL,
    OPTION_SEARCH,
    OPTION_INPUT,
    OPTION_KINDS,
};

struct option_row {
    const char *letter; /* -s; may be NULL */
    const char *name;   /* --socket */
    const char *value;  /* SOCKET; NULL if it takes none */
    const char *summary;
    bool general; /* every command takes it */
};

/* A command line, taken apart. */
struct call {
    const struct command *command;
    const char **words; /* those after the command's name */
    int word_count;
    const char *options[OPTION_KINDS]; /* NULL if not given */
};

/* As a command's most_words: free text, in which an unknown option is just a word. */
#define ANY_WORDS INT_MAX

struct command {
    const char *name;
    const char *synopsis;
    const char *summary;
    int least_words;
    int most_words;
    bool options[OPTION_KINDS];

    /* Gives the result of a command that needs no daemon. May be NULL. */
    json_t *(*answer)(struct error *error);
    /* Does all the work of one that makes many requests. May be NULL. */
    enum outcome (*run)(const struct call *call, const char *socket,
                        struct error *error);
    /* The member of the request that the first word goes into. May be NULL. */
    const char *subject;
    /* Adds the rest of the request. May be NULL. */
    enum outcome (*compose)(const struct call *call, json_t *request,
                            struct error *error);
    /* For a reply in parts: the member that gathers them under --json. */
    const char *parts;
    /* These print for a person. Either may be NULL. */
    void (*show_part)(const struct call *call, const json_t *part);
    void (*show_result)(const struct call *call, const json_t *result);
    /* Acts on a part, with or without --json. May be NULL. */
    bool (*keep_part)(const struct call *call, const json_t *part, struct error *error);
    /* Acts on the descriptor that comes with the result. May be NULL. */
    bool (*keep_file)(const struct call *call, int fd, struct error *error);
    /* Has the last word on success. After a failure the result is NULL, and the error
     * is set already. May be NULL. */
    bool (*conclude)(const struct call *call, const json_t *result,
                     struct error *error);
};

extern const struct option_row option_rows[OPTION_KINDS];
/* Ends with a row that has no name. */
extern const struct command commands[];

/* The error names the nearest known command. */
const struct command *command_find(const char *name, struct error *error);
/* Prints help on one command, or on all if it is NULL. */
void command_help(const struct command *command);

#endif
