/* A form on a TD820's screen, and the fields that come back. */
#ifndef PRESENTATION_TD820_FORM_H
#define PRESENTATION_TD820_FORM_H

#include "presentation/form.h"
#include "presentation/td820_page.h"

bool td820_form_fits(const struct form *form, const struct td820_terminal *terminal,
                     struct error *error);
/* Draws a form that fits on a cleared screen, and on a blank page. */
void td820_form_draw(const struct form *form, struct td820_pen *pen,
                     struct td820_page *page);
void td820_form_read(const struct form *form, const struct td820_terminal *terminal,
                     const uint8_t *text, size_t length, struct buffer *lines);

#endif
