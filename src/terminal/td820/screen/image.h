/*
 * A TD820 transmits a stretch of its screen, old text and all. An image is that
 * stretch put back into rows, to be compared with what was there before.
 */
#ifndef TERMINAL_TD820_SCREEN_IMAGE_H
#define TERMINAL_TD820_SCREEN_IMAGE_H

#include "terminal/td820/screen/page.h"

struct td820_image {
    const struct td820_terminal *terminal;
    struct buffer cells; /* characters, blanks and returns */
    int indent;          /* cells of the first row that were not transmitted */
};

/* The manual does not say whether the blanks after a stored return are transmitted.
 * With `padded` they are taken to be, if they follow every return. */
void td820_image_init(struct td820_image *image, const struct td820_terminal *terminal,
                      const uint8_t *text, size_t length, bool padded);
void td820_image_free(struct td820_image *image);

bool td820_image_is_blank(const struct td820_image *image);
uint32_t td820_image_sum(const struct td820_image *image);
/* -1 if it is no picture of the page; else how many of its characters are new. */
int td820_image_distance(const struct td820_image *image,
                         const struct td820_page *page);

/* Adds what the page does not hold, as UTF-8 lines. */
void td820_image_lines(const struct td820_image *image, const struct td820_page *page,
                       struct buffer *lines);
/* Copies it to the page, beginning at `place`. */
void td820_image_copy(const struct td820_image *image, struct td820_page *page,
                      int place);

#endif
