#include "telnet/editor.h"

#include <string.h>

#include "telnet/keys.h"
#include "util/utf8.h"

static void erase_character(struct buffer *line)
{
    buffer_truncate(line,
                    line->length - utf8_last_size(buffer_text(line), line->length));
}

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

static void erase_word(struct buffer *line)
{
    const char *text = buffer_text(line);
    size_t length = line->length;

    while (length > 0 && is_blank(text[length - 1]))
        length--;
    while (length > 0 && !is_blank(text[length - 1]))
        length--;
    buffer_truncate(line, length);
}

/* Going back by no lines gives an empty one. */
static void recall(struct editor *editor, size_t lines_back)
{
    const char *text = buffer_text(&editor->history);
    size_t start = editor->history.length;
    size_t end = start;

    for (size_t i = 0; i < lines_back; i++) {
        if (start == 0)
            return;
        end = --start;
        while (start > 0 && text[start - 1] != '\n')
            start--;
    }
    editor->recalled = lines_back;
    buffer_clear(&editor->line);
    buffer_add(&editor->line, text + start, end - start);
}

/* Escape sequences have the shapes of ECMA-48. Only two of them do anything. */
static enum editor_sequence continue_sequence(struct editor *editor, uint32_t key)
{
    if (editor->sequence == SEQUENCE_STRING)
        return SEQUENCE_STRING;
    if (editor->sequence == SEQUENCE_CONTROL) {
        if (key == 'A')
            recall(editor, editor->recalled + 1);
        else if (key == 'B' && editor->recalled > 0)
            recall(editor, editor->recalled - 1);
        if (key == '[') /* the Linux console's function keys */
            return SEQUENCE_INTERMEDIATE;
        return key < '@' ? SEQUENCE_CONTROL : SEQUENCE_NONE;
    }
    if (editor->sequence == SEQUENCE_BEGUN && (key == '[' || key == 'O'))
        return SEQUENCE_CONTROL;
    if (editor->sequence == SEQUENCE_BEGUN && key == ']')
        return SEQUENCE_STRING;
    return key < '0' ? SEQUENCE_INTERMEDIATE : SEQUENCE_NONE;
}

static void take_control(struct editor *editor, uint32_t key)
{
    if (key == '\t' || key == '\f' || (key == '\b' && editor->overstrikes))
        utf8_add(&editor->line, key);
    else if (key == '\b' || key == KEY_DELETE)
        erase_character(&editor->line);
    else if (key == KEY_ERASE_WORD)
        erase_word(&editor->line);
    else if (key == KEY_ERASE_LINE)
        editor_clear(editor);

    /* Any control ends a sequence, so a stray Escape cannot swallow Enter. */
    editor->sequence = key == KEY_ESCAPE ? SEQUENCE_BEGUN : SEQUENCE_NONE;
}

enum editor_result editor_key(struct editor *editor, uint32_t key)
{
    if (utf8_is_control(key))
        take_control(editor, key);
    else if (editor->sequence != SEQUENCE_NONE)
        editor->sequence = continue_sequence(editor, key);
    else
        utf8_add(&editor->line, key);

    if (key == '\n')
        return EDITOR_ENTERED;
    return editor->line.length >= EDITOR_LINE_LIMIT ? EDITOR_FULL : EDITOR_EDITING;
}

void editor_remember(struct editor *editor)
{
    struct buffer *history = &editor->history;
    const size_t length = editor->line.length;
    struct buffer kept = {0};

    if (length == 0)
        return;
    while (history->length > 0 && history->length + length >= EDITOR_HISTORY_LIMIT)
        buffer_consume(history, strcspn(buffer_text(history), "\n") + 1);

    /* A fresh copy, so that one long line does not cost its memory for good. */
    buffer_printf(&kept, "%s%s\n", buffer_text(history), buffer_text(&editor->line));
    buffer_free(history);
    *history = kept;
}

struct buffer editor_take(struct editor *editor)
{
    const struct buffer line = editor->line;

    editor->line = (struct buffer){0};
    editor_clear(editor);
    return line;
}

void editor_clear(struct editor *editor)
{
    buffer_free(&editor->line);
    editor->recalled = 0;
    editor->sequence = SEQUENCE_NONE;
}

void editor_free(struct editor *editor)
{
    buffer_free(&editor->line);
    buffer_free(&editor->history);
}
