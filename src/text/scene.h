/*
 * What a host has done to a terminal that obeys escape sequences, kept so that the
 * terminal can be taken away from it and given back. It remembers the modes, and what
 * has been sent since the screen was cleared or, if the host only prints lines, since
 * the last line end. So colours and signs that fepd knows nothing of come back too.
 */
#ifndef TEXT_SCENE_H
#define TEXT_SCENE_H

#include <stdbool.h>

#include "util/buffer.h"

enum {
    /* Bytes of drawing at which the older half is forgotten. */
    SCENE_LIMIT = 256 * 1024
};

struct scene;

struct scene *scene_new(void);
void scene_free(struct scene *scene);

/* Takes note of what the terminal is sent. */
void scene_follow(struct scene *scene, const uint8_t *bytes, size_t length);
/* Adds what makes the terminal ordinary again: nothing, if it was sent only text. */
void scene_leave(const struct scene *scene, struct buffer *output);
/* Adds what puts it back, from the start of a line. False if some is forgotten. */
bool scene_restore(const struct scene *scene, struct buffer *output);

#endif
