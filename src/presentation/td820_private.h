/* Shared by td820.c, td820_output.c and td820_input.c. */
#ifndef PRESENTATION_TD820_PRIVATE_H
#define PRESENTATION_TD820_PRIVATE_H

#include "presentation/td820.h"
#include "presentation/td820_form.h"
#include "presentation/td820_raw.h"

/* The database holds these numbers. */
enum td820_showing {
    SHOWING_UNKNOWN = 0, /* nothing that is unread: output clears the screen */
    SHOWING_READ = 1,
    SHOWING_UNREAD = 2,
    SHOWING_CROWDED = 3, /* unread, and below the cursor too: nothing can be added */
    SHOWING_FULL = 4,    /* the operator has been asked to turn the page */
    SHOWING_FORM = 5,
};

struct td820_view {
    struct td820_page page;
    enum td820_showing showing;
    bool in_forms_mode;
    struct td820_raw raw;
};

struct td820 {
    struct td820_terminal terminal;
    struct framing framing;
    bool shared;

    struct td820_view shown;
    struct td820_view composed; /* what will be shown, once it is acknowledged */
    struct td820_page other;    /* what may be there instead */
    struct form form;           /* has no fields if it was shown before a restart */
    struct buffer notice;       /* a group's latest message */

    uint32_t typed_sum; /* of the last message, if that was all input; else 0 */
    int misses;         /* recent messages that did not begin with the old screen */
};

enum {
    TD820_MOST_MISSES = 2
};

#endif
