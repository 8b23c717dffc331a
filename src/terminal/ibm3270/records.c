#include "terminal/ibm3270/records.h"

#include "terminal/ibm3270/display.h"
#include "terminal/ibm3270/fields.h"
#include "terminal/ibm3270/stream.h"
#include "util/alloc.h"

static void *new_screen(int rows, int columns)
{
    struct ibm3270_fields *fields = xcalloc(1, sizeof *fields);

    ibm3270_fields_init(fields, rows, columns);
    return fields;
}

static void erase(void *fields)
{
    ibm3270_fields_erase(fields);
}

static void follow_output(void *fields, const uint8_t *record, size_t length,
                          struct buffer *text)
{
    ibm3270_fields_output(fields, record, length, text);
}

static void follow_input(void *fields, const uint8_t *record, size_t length)
{
    ibm3270_fields_input(fields, record, length);
}

static void describe_input(const void *fields, const uint8_t *record, size_t length,
                           struct buffer *text)
{
    const char *key = ibm3270_key_name(record[0]);
    struct buffer typed = {0};

    if (fields != NULL)
        ibm3270_fields_typed(fields, record, length, &typed);
    buffer_printf(text, "[%s]%s%s\n", key != NULL ? key : "read",
                  typed.length > 0 ? " " : "", buffer_text(&typed));
    buffer_free(&typed);
}

static bool has_hidden_field(const void *fields)
{
    return ibm3270_fields_hide_any(fields);
}

static bool would_hide_field(const void *fields, const uint8_t *record, size_t length)
{
    struct ibm3270_fields after = *(const struct ibm3270_fields *)fields;
    struct buffer text = {0};

    ibm3270_fields_output(&after, record, length, &text);
    buffer_free(&text);
    return ibm3270_fields_hide_any(&after);
}

const struct record_format ibm3270_record_format = {
    new_screen,          erase,
    follow_output,       follow_input,
    describe_input,      has_hidden_field,
    would_hide_field,    ibm3270_remembers_host,
    ibm3270_unwrap,      ibm3270_query_reply,
    ibm3270_enters_word, .repaint = IBM3270_AID_CLEAR};
