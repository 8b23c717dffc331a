/* The lines of a form's file that begin with @, and say more about a field. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "text/form_private.h"
#include "util/setting.h"
#include "util/utf8.h"

static const struct setting field_settings[] = {
    {.key = "name", .type = SETTING_TEXT, .offset = offsetof(struct draft, name)},
    {.key = "value", .type = SETTING_TEXT, .offset = offsetof(struct draft, value)},
    {.key = "justify",
     .type = SETTING_CHOICE,
     .offset = offsetof(struct draft, right),
     .choices = (const char *const[]){"left", "right", NULL}},
    {0},
};

char *form_trim(char *text, const char *unwanted)
{
    size_t length = strlen(text);

    while (length > 0 && strchr(unwanted, text[length - 1]) != NULL)
        text[--length] = '\0';
    return text + strspn(text, unwanted);
}

static struct draft *find_draft(const struct parser *parser, const char *label)
{
    struct nearest nearest = {.word = label};

    for (int i = 0; i < parser->form->field_count; i++)
        if (strcasecmp(parser->drafts[i].label, label) == 0)
            return &parser->drafts[i];
    for (int i = 0; i < parser->form->field_count; i++)
        nearest_offer(&nearest, parser->drafts[i].label);
    error_set(parser->error, "no field is drawn as \"%.80s\"; did you mean \"%.80s\"?",
              label, nearest.best);
    return NULL;
}

static bool check_value(const struct draft *draft, struct error *error)
{
    const char *value = draft->value != NULL ? draft->value : "";
    const int count = (int)utf8_count(value, strlen(value));

    if (count > draft->width)
        return error_set(error, "the value has %d characters, and \"%.80s\" holds %d",
                         count, draft->label, draft->width);
    return strchr(value, '\t') == NULL || error_set(error, "a value cannot hold a tab");
}

bool form_read_setting(struct parser *parser, char *text)
{
    if (*text != FORM_SETTING)
        return true;
    char *label = form_trim(text + 1, FORM_BLANKS);
    char *gap = label + strcspn(label, " \t=");
    char *equals = strchr(label, '=');

    if (equals == NULL || gap + strspn(gap, FORM_BLANKS) == equals)
        return error_set(parser->error, "a setting reads @FIELD KEY = VALUE; "
                                        "to begin a row with @, write \\@");
    *gap = *equals = '\0';
    struct draft *draft = find_draft(parser, label);
    struct nearest key = {.word = form_trim(gap + 1, FORM_BLANKS)};

    if (draft == NULL)
        return false;
    if (!settings_know(field_settings, &key))
        return error_set(parser->error, "unknown key \"%.80s\"; did you mean \"%s\"?",
                         key.word, key.best);
    if (strcasecmp(key.word, "name") == 0)
        draft->line = parser->line;
    return settings_set(field_settings, draft, key.word,
                        form_trim(equals + 1, FORM_BLANKS), parser->error) &&
           check_value(draft, parser->error);
}

void form_free_draft(struct draft *draft)
{
    free(draft->label);
    settings_free(field_settings, draft);
}
