/* Sends an operator's input where it belongs: to the host, a dialogue or the menu. */
#ifndef HOST_ROUTE_H
#define HOST_ROUTE_H

#include "host/dialogue.h"
#include "host/relay.h"

/* The escape line is looked for as input arrives, so a host that is stuck cannot keep
 * it waiting. */
struct escape {
    size_t matched;
    bool spoiled;  /* this line is something else */
    int64_t found; /* the input that ends it, or 0 */
    bool leaked;   /* it began in earlier input, which the host has had */
};

struct route {
    struct console *console;
    struct relay *relay;
    menu_starter *menu;    /* may be NULL */
    struct router *router; /* only to give to the menu */

    const struct dialogue *dialogue;
    void *dialogue_context;
    struct buffer typed; /* for the dialogue */
    struct escape escape;

    /* Places in the input, by id. */
    int64_t restored;  /* the last from before the restart, or that was rewound */
    int64_t attention; /* the last before the attention, if `interrupted` */

    bool interrupted;
};

/* Text is about to be queued. */
void route_hear(struct route *route, enum origin origin, const char *text,
                size_t length);
void route_interrupt(struct route *route);
/* Passes on all that can be taken now. */
void route_input(struct route *route);
/* Ends any other dialogue. `dialogue` may be NULL. */
void route_set_dialogue(struct route *route, const struct dialogue *dialogue,
                        void *context);
/* Takes back what the host has not acknowledged. That waits for the same host if it
 * `calls_again`, and otherwise for a client. */
void route_rewind(struct route *route, bool calls_again);
/* Whoever was to have the queued input has gone, so it is left unread. */
void route_set_aside(struct route *route);
/* Its link is about to close, and no other host may have what was typed for it. */
void route_lose_host(struct route *route);
/* The operator has gone. If it `was_hosted`, what is queued is set aside. */
void route_reset(struct route *route, bool was_hosted);

#endif
