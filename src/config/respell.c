#include "config/respell.h"

#include <stdlib.h>
#include <string.h>

#include "terminal/alias.h"
#include "terminal/table.h"
#include "util/alloc.h"
#include "util/spelling.h"

static void rewrite(struct entry *entry, struct setting_value setting)
{
    const struct entry fresh = {xstrdup(setting.key), xstrdup(setting.value),
                                entry->line};

    free(entry->key);
    free(entry->value);
    *entry = fresh;
}

static void append(struct section *section, struct setting_value setting, int line)
{
    section->entries =
        xrealloc(section->entries, section->entry_count + 1, sizeof *section->entries);
    section->entries[section->entry_count++] =
        (struct entry){xstrdup(setting.key), xstrdup(setting.value), line};
}

/* Adds a setting that was implied on `line`, unless the section has it already. */
static void imply(struct reader *reader, struct section *section,
                  struct setting_value setting, int line)
{
    struct entry *given = document_find(section, setting.key);

    if (given == NULL)
        append(section, setting, line);
    else if (given->value != NULL &&
             !spelling_means(setting.key, given->value, setting.value))
        reader_reject(reader, given, "%s = %s contradicts line %d, which means %s = %s",
                      given->key, given->value, line, setting.key, setting.value);
}

static void respell_entry(struct reader *reader, struct section *section,
                          const char *terminal, size_t place)
{
    struct entry *entry = &section->entries[place];
    const struct entry written = {xstrdup(entry->key), xstrdup(entry->value),
                                  entry->line};
    struct meaning meaning;
    struct error error;

    if (alias_setting(terminal, (struct setting_value){written.key, written.value},
                      &meaning, &error)) {
        const struct setting_value *setting = meaning.settings;
        const struct entry *first = document_find(section, setting->key);

        /* If the key is there already, `imply` sees that the two agree. */
        if (first != NULL && first != entry)
            imply(reader, section, *setting, written.line);
        rewrite(entry, *setting++);
        for (; setting->key != NULL; setting++)
            imply(reader, section, *setting, written.line);
    } else {
        reader_reject(reader, entry, "%s", error.text);
    }
    free(written.key);
    free(written.value);
}

void respell_line(struct reader *reader, struct section *section)
{
    struct entry *entry = document_find(section, "terminal");
    struct setting_value implied;
    struct error error;

    if (entry == NULL || entry->value == NULL)
        return;
    const int line = entry->line;
    const struct discipline *discipline =
        discipline_find(alias_terminal(entry->value, &implied), NULL, &error);

    if (discipline == NULL)
        return;
    rewrite(entry, (struct setting_value){"terminal", discipline->terminal});
    for (size_t i = 0; i < section->entry_count; i++)
        if (section->entries[i].value != NULL)
            respell_entry(reader, section, discipline->terminal, i);
    if (implied.key != NULL)
        imply(reader, section, implied, line);
}
