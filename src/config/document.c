/*
 * How inih treats long lines, indentation and comments depends on how it was built,
 * and it never reports an empty section. So the reader function shows it only the head
 * of each line, "key =" or "[header]", and keeps the tail for the handler. A header is
 * followed by a dummy key, which makes inih report it.
 */
#include "config/document.h"

#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/alloc.h"
#include "util/error.h"
#include "util/utf8.h"

#define BLANKS " \t"

enum {
    LONGEST_HEAD = 100
};

struct parser {
    struct document *document;
    struct mistakes *mistakes;
    const char *unread;
    int line;
    char *text;       /* of this line, without its indentation */
    const char *tail; /* what follows its head */
    bool owes_dummy;
};

static const struct quotes {
    const char *open;
    const char *close;
} quotes[] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}};

static bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, BLANKS);
}

/* Whether there is nothing more to read but a comment. */
static bool is_over(const char *text)
{
    return strchr("#;", *skip_blanks(text)) != NULL;
}

static const struct quotes *opening_quote(const char *text)
{
    for (size_t i = 0; i < COUNT(quotes); i++)
        if (strncmp(text, quotes[i].open, strlen(quotes[i].open)) == 0)
            return &quotes[i];
    return NULL;
}

/* A comment begins at a word that starts with # or ; and is not within quotes. */
static size_t length_before_comment(const char *text)
{
    const char *end = text;
    bool unclosed[COUNT(quotes)] = {false};

    while (!is_over(end)) {
        end = skip_blanks(end);

        const struct quotes *quote = opening_quote(end);
        if (quote != NULL && !unclosed[quote - quotes]) {
            const char *close = strstr(end + strlen(quote->open), quote->close);

            unclosed[quote - quotes] = close == NULL;
            end = close != NULL ? close : end;
        }
        end += strcspn(end, BLANKS);
    }
    return (size_t)(end - text);
}

static bool check_utf8(const char *text, size_t length, struct error *error)
{
    for (size_t at = 0, size; at < length; at += size) {
        uint32_t character;

        size = utf8_next(text + at, length - at, &character);
        if (character == UTF8_REPLACEMENT)
            return error_set(error, "a damaged character: save the file as UTF-8");
    }
    return true;
}

static bool read_value(struct entry *entry, const char *text, struct error *error)
{
    const struct quotes *quote = opening_quote(text);
    size_t length = length_before_comment(text);

    if (length == 0)
        return error_set(error, "%s has no value%s", entry->key,
                         *text != '\0' ? "; one that begins with # or ; needs quotes"
                                       : "");
    if (quote != NULL) {
        const char *inside = text + strlen(quote->open);
        const char *close = strstr(inside, quote->close);

        if (close == NULL)
            return error_set(error, "the value of %s lacks its closing %s", entry->key,
                             quote->close);
        if (is_over(close + strlen(quote->close))) {
            text = inside;
            length = (size_t)(close - inside);
        }
    }
    if (!check_utf8(entry->key, strlen(entry->key), error) ||
        !check_utf8(text, length, error))
        return false;
    entry->value = xmemdup(text, length);
    return true;
}

/* Makes room for one more, doubling whenever the count is a power of two. */
static void *grow(void *array, size_t count, size_t size)
{
    return (count & (count - 1)) == 0 ? xrealloc(array, GREATER(2 * count, 1), size)
                                      : array;
}

/* NULL before the first section. */
static struct entry *add_entry(struct parser *parser, const char *key, size_t length)
{
    if (parser->document->section_count == 0)
        return NULL;

    struct section *section =
        &parser->document->sections[parser->document->section_count - 1];
    section->entries =
        grow(section->entries, section->entry_count, sizeof *section->entries);

    struct entry *entry = &section->entries[section->entry_count++];
    *entry = (struct entry){.key = xmemdup(key, length), .line = parser->line};
    return entry;
}

static void take_key(struct parser *parser, const char *key)
{
    struct entry *entry = add_entry(parser, key, strlen(key));
    struct error error;

    if (entry == NULL)
        mistakes_add(parser->mistakes, parser->line,
                     "\"%s\" needs a section above it, such as [fepd] or [line NAME]",
                     key);
    else if (!read_value(entry, skip_blanks(parser->tail), &error))
        mistakes_add(parser->mistakes, parser->line, "%s", error.text);
}

static char *copy_name(const char *text)
{
    const struct quotes *quote = opening_quote(text);
    size_t length = strlen(text);

    while (length > 0 && is_blank(text[length - 1]))
        length--;
    if (quote != NULL) {
        const char *inside = text + strlen(quote->open);
        const char *close = strstr(inside, quote->close);

        if (close != NULL && close + strlen(quote->close) == text + length)
            return xmemdup(inside, (size_t)(close - inside));
    }
    return xmemdup(text, length);
}

static void take_header(struct parser *parser, const char *header)
{
    struct document *document = parser->document;
    const char *kind = skip_blanks(header);
    const size_t length = strcspn(kind, BLANKS);

    document->sections =
        grow(document->sections, document->section_count, sizeof *document->sections);
    document->sections[document->section_count++] = (struct section){
        .kind = xmemdup(kind, length),
        .name = copy_name(skip_blanks(kind + length)),
        .line = parser->line,
    };
}

static int take(void *context, const char *header, const char *key, const char *value)
{
    struct parser *parser = context;

    (void)value;
    if (parser->text[0] == '[')
        take_header(parser, header);
    else
        take_key(parser, key);
    return 1;
}

/* Blanks are squeezed, since inih keeps only some 50 characters of a header. */
static void show_header(struct parser *parser, char *head, size_t size)
{
    const char *text = parser->text;
    const size_t end = strcspn(text, "]#;");
    const char *close = strchr(text, ']');
    size_t length = 0;

    if (close == NULL)
        mistakes_add(parser->mistakes, parser->line, "this header lacks its closing ]");
    else if (!is_over(close + 1))
        mistakes_add(parser->mistakes, parser->line,
                     "only a comment may follow a header, not \"%s\"",
                     skip_blanks(close + 1));
    else if (text + end != close)
        mistakes_add(parser->mistakes, parser->line, "a header cannot hold a %c",
                     text[end]);
    for (size_t i = 0; i < end && length + sizeof "]\n" < size; i++)
        if (!is_blank(text[i]) || !is_blank(text[i + 1]))
            head[length++] = text[i];
    memcpy(head + length, "]\n", sizeof "]\n");
    parser->owes_dummy = true;
}

static bool show_key(struct parser *parser, char *head, size_t size)
{
    const char *text = parser->text;
    const size_t length = strcspn(text, "=:" BLANKS);
    const char *sign = skip_blanks(text + length);

    if (length == 0 || length + sizeof "=\n" > size || (*sign != '=' && *sign != ':')) {
        mistakes_add(parser->mistakes, parser->line,
                     "expected KEY = VALUE, a [section] or a # comment, not \"%s\"",
                     text);
        add_entry(parser, text, length);
        return false;
    }
    snprintf(head, size, "%.*s=\n", (int)length, text);
    parser->tail = sign + 1;
    return true;
}

static bool next_line(struct parser *parser)
{
    const char *start = skip_blanks(parser->unread);
    const size_t length = strcspn(start, "\n");

    if (*start == '\0')
        return false;
    free(parser->text);
    parser->text = xmemdup(start, length);
    parser->unread = start + length + (start[length] == '\n');
    parser->line++;
    return true;
}

static char *show_next(char *head, int room, void *context)
{
    struct parser *parser = context;
    const size_t size = (size_t)LESSER(room, LONGEST_HEAD);

    if (parser->owes_dummy) {
        parser->owes_dummy = false;
        snprintf(head, size, "dummy=\n");
        return head;
    }
    while (next_line(parser)) {
        if (parser->text[0] == '[') {
            show_header(parser, head, size);
            return head;
        }
        if (!is_over(parser->text) && show_key(parser, head, size))
            return head;
    }
    return NULL;
}

void document_parse(struct document *document, const char *text,
                    struct mistakes *mistakes)
{
    struct parser parser = {.document = document, .mistakes = mistakes, .unread = text};

    *document = (struct document){0};
    if (ini_parse_stream(show_next, &parser, take, &parser) != 0)
        mistakes_add(mistakes, 0, "inih cannot parse the file");
    free(parser.text);
}

void document_free(struct document *document)
{
    for (size_t i = 0; i < document->section_count; i++) {
        struct section *section = &document->sections[i];

        for (size_t j = 0; j < section->entry_count; j++) {
            free(section->entries[j].key);
            free(section->entries[j].value);
        }
        free(section->entries);
        free(section->kind);
        free(section->name);
    }
    free(document->sections);
}

struct entry *document_find(const struct section *section, const char *key)
{
    for (size_t i = 0; i < section->entry_count; i++)
        if (strcasecmp(section->entries[i].key, key) == 0)
            return &section->entries[i];
    return NULL;
}
