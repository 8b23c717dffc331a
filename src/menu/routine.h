/*
 * The messages of the four diagnostic routines (2740/2741 Communication Terminal
 * Original Equipment Manufacturer's Information, A27-3002, "On-Line Diagnostic
 * Program"). The manual gives rules and one sample; the texts are our own. Pure.
 */
#ifndef MENU_ROUTINE_H
#define MENU_ROUTINE_H

#include "discipline/test_text.h"
#include "util/buffer.h"
#include "util/error.h"

enum routine {
    ROUTINE_MORNING,
    ROUTINE_COMPARE,
    ROUTINE_SWITCH,
    ROUTINE_CONFIRM,
    ROUTINE_KINDS,
};

struct comparison {
    size_t column;  /* of the first difference, from 1; 0 if there is none */
    char words[96]; /* the verdict, which any terminal can print */
};

/* By its name; the error lists them. */
bool routine_find(const char *name, enum routine *routine, struct error *error);

struct comparison routine_compare(const struct test_text *test, const char *typed);
/* What a routine prints. Only message switching uses `data`. */
void routine_message(enum routine routine, const struct test_text *test,
                     const struct profile *profile, const char *data,
                     struct buffer *text);

#endif
