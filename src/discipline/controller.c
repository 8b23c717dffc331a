#include "discipline/controller.h"

#include <stdlib.h>

#include "discipline/discipline.h"
#include "util/alloc.h"

struct controller {
    struct controller *next;
    const struct controller_type *type;
    int number;
    size_t lines;
    void *state;
};

void *controller_join(struct controllers *all, const struct line_settings *line)
{
    const struct controller_type *type = line->discipline->controller;

    if (type == NULL)
        return NULL;
    const int number = type->number(line);
    struct controller *controller = all->first;

    while (controller != NULL &&
           (controller->type != type || controller->number != number))
        controller = controller->next;
    if (controller == NULL) {
        controller = xcalloc(1, sizeof *controller);
        *controller = (struct controller){all->first, type, number,
                                          .state = xcalloc(1, type->size)};
        all->first = controller;
    }
    controller->lines++;
    return controller->state;
}

void controller_leave(struct controllers *all, const void *state)
{
    struct controller **link = &all->first;

    while (*link != NULL && (*link)->state != state)
        link = &(*link)->next;
    struct controller *controller = *link;

    if (controller == NULL || --controller->lines > 0)
        return;
    *link = controller->next;
    free(controller->state);
    free(controller);
}
