/* What an operator means by a line typed at the menu. Pure. */
#ifndef MENU_COMMAND_H
#define MENU_COMMAND_H

#include "menu/names.h"
#include "menu/routine.h"

enum menu_command_kind {
    MENU_NOTHING,
    MENU_CALL,
    MENU_HANG_UP,
    MENU_BACK,
    MENU_HOSTS,
    MENU_WHO,
    MENU_SEND,
    MENU_ROUTINE,
    MENU_HELP,
};

/* The names that this operator may use. */
struct directory {
    struct name_list hosts;
    struct name_list stations; /* and groups */
};

struct menu_command {
    enum menu_command_kind kind;
    enum routine routine;
    const char *name; /* as the directory spells it; NULL if none was given */
    const char *text; /* the rest of the line */
};

/* The error is short enough to print at the terminal. */
bool menu_command_parse(const char *line, const struct directory *directory,
                        struct menu_command *command, struct error *error);
/* Explains the command that `topic` begins with, or lists them all. */
void menu_command_help(const char *topic, struct buffer *text);

void directory_free(struct directory *directory);

#endif
