/* The dialogue with an operator at a terminal: see fepd-menu(7). */
#ifndef MENU_MENU_H
#define MENU_MENU_H

#include "host/switchboard.h"

/* A menu_starter. */
void menu_start(struct router *router, bool escaped);

#endif
