/* What an operator means by a line typed at the menu. Pure. */
#ifndef MENU_ORDER_H
#define MENU_ORDER_H

#include "menu/routine.h"

enum order_kind {
    ORDER_NOTHING,
    ORDER_CALL,
    ORDER_HANG_UP,
    ORDER_BACK,
    ORDER_HOSTS,
    ORDER_WHO,
    ORDER_SEND,
    ORDER_ROUTINE,
    ORDER_HELP,
};

struct name_list {
    const char **names;
    size_t count;
};

/* The names that this operator may use. */
struct directory {
    struct name_list hosts;
    struct name_list stations; /* and groups */
};

struct order {
    enum order_kind kind;
    enum routine routine;
    const char *name; /* as the directory spells it; NULL if none was given */
    const char *text; /* the rest of the line */
};

/* The error is short enough to print at the terminal. */
bool order_parse(const char *line, const struct directory *directory,
                 struct order *order, struct error *error);
/* Explains the command that `topic` begins with, or lists them all. */
void order_help(const char *topic, struct buffer *text);

void name_list_add(struct name_list *list, const char *name);
void directory_free(struct directory *directory);

#endif
