/* The file's syntax: sections of keys and values, which mean nothing yet. */
#ifndef CONFIG_DOCUMENT_H
#define CONFIG_DOCUMENT_H

#include "config/mistakes.h"

struct entry {
    char *key;
    char *value; /* NULL once a mistake in it is reported, so that no other follows */
    int line;
};

/* [KIND NAME] */
struct section {
    char *kind;
    char *name; /* may be empty */
    int line;
    struct entry *entries;
    size_t entry_count;
};

struct document {
    struct section *sections;
    size_t section_count;
};

/* `text` is as decode_text gives it. */
void document_parse(struct document *document, const char *text,
                    struct mistakes *mistakes);
void document_free(struct document *document);

/* The first entry with this key, in any letter case, or NULL. */
struct entry *document_find(const struct section *section, const char *key);

#endif
