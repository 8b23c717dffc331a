/* Values by key, in logarithmic time. A zeroed index is empty. */
#ifndef UTIL_INDEX_H
#define UTIL_INDEX_H

#include <stdbool.h>

struct index {
    void *root;
    bool ignores_case;
};

/* NULL if there is none. */
void *index_find(const struct index *index, const char *key);
/* Copies the key. If it is taken, adds nothing and returns the value that has it. */
void *index_add(struct index *index, const char *key, void *value);
void index_remove(struct index *index, const char *key);
/* The values remain the caller's. */
void index_free(struct index *index);

#endif
