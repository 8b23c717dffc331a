/* The filters on a host's output, the decoder of files, and forms. */
#include <string.h>

#include "fuzz/targets.h"
#include "text/echo.h"
#include "text/echo_check.h"
#include "text/form.h"
#include "text/key_reader.h"
#include "text/password.h"
#include "text/plain.h"
#include "text/scene.h"
#include "util/decode.h"
#include "util/utf8.h"

/* Plain text is the same however it is split, and has only the promised controls. */
static void check_plain(const struct script *script)
{
    struct plain plain = {0};
    struct buffer whole = {0};
    struct buffer split = {0};

    plain_filter(&(struct plain){0}, script->bytes, script->length, &whole);
    for (size_t i = 0; i < script->length; i++)
        plain_filter(&plain, &script->bytes[i], 1, &split);
    require(strlen(buffer_text(&whole)) == whole.length);
    require(strcmp(buffer_text(&whole), buffer_text(&split)) == 0);
    for (const uint8_t *at = buffer_bytes(&whole); *at != '\0'; at++)
        require(*at >= ' ' || strchr("\n\r\t\b\f\a", *at) != NULL);
    buffer_free(&whole);
    buffer_free(&split);
}

void fuzz_filters(struct script *script)
{
    struct echo echo = {.any_case = script_flag(script)};
    struct password_watch watch = {0};
    struct buffer text = {0};
    struct buffer shown = {0};
    size_t written = 0;

    check_plain(script);
    while (script->length > 0) {
        const size_t step = script_choice(script, 5);

        script_text(script, &text);
        if (step == 0) {
            echo_give_up(&echo, &shown);
        } else if (step < 3) {
            echo_await(&echo, buffer_text(&text), text.length, step == 1);
        } else {
            echo_filter(&echo, buffer_text(&text), text.length, &shown);
            password_watch(&watch, buffer_text(&text), text.length);
            written += text.length;
        }
    }
    echo_give_up(&echo, &shown);
    require(shown.length <= written);
    buffer_free(&text);
    buffer_free(&shown);
}

/* A terminal that has been left, after anything at all, is in no private mode. */
void fuzz_scene(struct script *script)
{
    struct scene *scene = scene_new();
    struct buffer output = {0};

    scene_follow(scene, script->bytes, script->length);
    scene_restore(scene, &output);
    require(output.length <= 2 * SCENE_LIMIT);
    buffer_clear(&output);
    scene_leave(scene, &output);
    scene_follow(scene, buffer_bytes(&output), output.length);
    buffer_clear(&output);
    scene_leave(scene, &output);
    require(strchr(buffer_text(&output), '?') == NULL);
    buffer_free(&output);
    scene_free(scene);
}

/* In whatever pieces it comes, decoded text is valid UTF-8, and only a message
 * keeps a CR or a NUL. */
void fuzz_decode(struct script *script)
{
    const enum decode_purpose purpose = script_choice(script, DECODE_MESSAGE + 1);
    const size_t piece = script_choice(script, 64) + 1;
    struct decoder decoder = {.purpose = purpose};
    struct buffer text = {0};
    struct buffer valid = {0};
    struct error error;
    bool good = true;

    for (size_t at = 0; good && at < script->length; at += piece)
        good = decode_piece(&decoder, script->bytes + at,
                            LESSER(piece, script->length - at), &text, &error);
    if (good && decode_end(&decoder, &text, &error))
        require(decode_held(&decoder) == 0);
    utf8_join(&(struct utf8_joiner){0}, buffer_text(&text), text.length, &valid);
    require(strcmp(buffer_text(&text), buffer_text(&valid)) == 0);
    require(purpose == DECODE_MESSAGE || strlen(buffer_text(&text)) == text.length);
    require(purpose == DECODE_MESSAGE || strchr(buffer_text(&text), '\r') == NULL);
    decode_free(&decoder);
    buffer_free(&text);
    buffer_free(&valid);
}

/* Whatever is typed, there is one answer for each field. */
static void fill_in(const struct form *form, const struct buffer *values)
{
    struct buffer reply = {0};
    struct buffer shown = {0};
    struct form_answer answer;
    int answers = 0;

    form_picture(form, &shown);
    form_reply(form, buffer_text(values), values->length, &reply);
    form_censor(buffer_text(&reply), reply.length, &shown);
    for (const char *at = buffer_text(&reply);
         form_next_answer(&at, buffer_text(&reply) + reply.length, &answer);)
        answers++;
    require(answers == form->field_count);
    buffer_free(&reply);
    buffer_free(&shown);
}

/* The input is a form's file, and serves as the operator's typing too. */
void fuzz_form(struct script *script)
{
    struct buffer bytes = {0};
    struct buffer text = {0};
    struct buffer values = {0};
    struct form form;
    struct error error;
    int line;

    for (size_t i = 0; i < script->length; i++)
        if (script->bytes[i] >= ' ')
            buffer_add_byte(&values, script->bytes[i]);
    buffer_add(&bytes, script->bytes, script->length);
    if (decode_text(DECODE_SOURCE, &bytes, &text, &line, &error) &&
        form_parse(&form, buffer_text(&text), text.length, &error)) {
        fill_in(&form, &values);
        form_free(&form);
    }
    buffer_free(&bytes);
    buffer_free(&text);
    buffer_free(&values);
}

/* Few kinds of byte, so that echo often matches. The host never prints the #. */
void fuzz_echo_check(struct script *script)
{
    static const char bytes[] = "ab \r\n\b#";
    struct echo_check check = {0};
    struct buffer rest = {0};

    while (script->length > 0) {
        const size_t step = script_choice(script, 8);
        const char byte = bytes[script_choice(script, sizeof bytes - 1)];

        if (step == 0)
            echo_check_give_up(&check);
        else if (step < 4)
            echo_check_keys(&check, &byte, 1, script_flag(script) || byte == '#');
        else if (byte != '#')
            echo_check_output(&check, &byte, 1, &rest);
        require(check.matched <= check.keys.length);
        require(strchr(buffer_text(&check.cleared), '#') == NULL);
        require(strchr(buffer_text(&rest), '#') == NULL);
    }
    echo_check_free(&check);
    buffer_free(&rest);
}

/* Unless a name has been read, the host gets just what was typed, however slowly. */
void fuzz_key_names(struct script *script)
{
    static const char *const pieces[] = {".",  "..", " ",   "\n",  "a",  "é",   "b",
                                         "lt", "bs", "eof", "int", "c-", "kill"};
    struct key_reader reader = {0};
    struct buffer typed = {0};
    struct buffer keys = {0};

    while (script->length > 0) {
        const char *piece = pieces[script_choice(script, COUNT(pieces))];

        buffer_add_text(&typed, piece);
        key_reader_read(&reader, piece, strlen(piece), &keys);
        require(reader.let_go <= reader.length && reader.length < sizeof reader.held);
        if (script_flag(script))
            key_reader_let_go(&reader, &keys);
    }
    key_reader_let_go(&reader, &keys);
    require(key_reader_patience(&reader) == 0);
    require(keys.length == 0 || buffer_bytes(&keys)[keys.length - 1] != KEY_MARK_EXACT);
    require(strpbrk(buffer_text(&keys), "\xFE\xFF") != NULL ||
            strstr(buffer_text(&typed), "..bs") != NULL ||
            strcmp(buffer_text(&keys), buffer_text(&typed)) == 0);
    buffer_free(&typed);
    buffer_free(&keys);
}
