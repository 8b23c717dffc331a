#include "util/index.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/alloc.h"

struct item {
    const char *key;
    void *value;
    bool ignores_case;
    char storage[];
};

static int compare(const void *left, const void *right)
{
    const struct item *a = left;
    const struct item *b = right;

    return a->ignores_case ? strcasecmp(a->key, b->key) : strcmp(a->key, b->key);
}

static struct item *find(const struct index *index, const char *key)
{
    const struct item wanted = {.key = key, .ignores_case = index->ignores_case};
    struct item *const *found = tfind(&wanted, &index->root, compare);

    return found != NULL ? *found : NULL;
}

void *index_find(const struct index *index, const char *key)
{
    const struct item *item = find(index, key);

    return item != NULL ? item->value : NULL;
}

void *index_add(struct index *index, const char *key, void *value)
{
    const size_t size = strlen(key) + 1;
    struct item *item = xcalloc(1, sizeof *item + size);

    item->key = memcpy(item->storage, key, size);
    item->value = value;
    item->ignores_case = index->ignores_case;

    struct item *const *found = xcheck(tsearch(item, &index->root, compare));
    if (*found == item)
        return NULL;
    free(item);
    return (*found)->value;
}

void index_remove(struct index *index, const char *key)
{
    struct item *item = find(index, key);

    if (item != NULL)
        tdelete(item, &index->root, compare);
    free(item);
}

void index_free(struct index *index)
{
    tdestroy(index->root, free);
    index->root = NULL;
}
