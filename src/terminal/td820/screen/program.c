/*
 * A host's output. It is text like any other until a program takes over the screen;
 * from then on it goes to libvterm, and each message brings the grid up to date.
 */
#include "terminal/td820/screen/private.h"

#include <string.h>

#include "util/utf8.h"

/* A new host inherits neither a screen nor half a sequence. */
static void notice_call(const struct td820 *screen, struct td820_program *program,
                        const struct message *message)
{
    if (message->id > screen->host.began && program->began != screen->host.began)
        *program = (struct td820_program){.began = screen->host.began};
}

static enum vt_token scan(struct td820_program *program, uint32_t character)
{
    const enum vt_token token = vt_scan(&program->scanner, character);

    return token == VT_TAKEOVER && !vt_screen_is_available() ? VT_NOTHING : token;
}

void td820_program_expect_echo(struct td820_program *program,
                               const struct buffer *lines, bool behind)
{
    const size_t length = lines->length < sizeof program->echo ? lines->length : 0;
    size_t kept = strlen(program->echo);

    if (!behind || program->echoed == kept || kept + length >= sizeof program->echo)
        kept = program->echoed = 0;
    memcpy(program->echo + kept, buffer_text(lines), length);
    program->echo[kept + length] = '\0';
}

/* The typing is on the screen already. What only began like its echo is shown late. */
static bool is_echo(struct td820_program *program, struct td820_page *page,
                    uint32_t character)
{
    const char *rest = program->echo + program->echoed;
    uint32_t expected;

    if (*rest == '\0')
        return false;
    if (character == '\r')
        return true;

    const size_t size = utf8_next(rest, strlen(rest), &expected);
    if (character == expected) {
        program->echoed += size;
        return true;
    }

    const char *whole = memrchr(program->echo, '\n', program->echoed);

    for (size_t at = whole != NULL ? (size_t)(whole + 1 - program->echo) : 0;
         at < program->echoed;) {
        at += utf8_next(program->echo + at, program->echoed - at, &expected);
        td820_page_write(page, expected);
    }
    program->echo[0] = '\0';
    program->echoed = 0;
    return false;
}

enum td820_part td820_program_classify(const struct td820 *screen,
                                       struct td820_program *program,
                                       struct td820_page *page,
                                       const struct message *message,
                                       uint32_t character)
{
    notice_call(screen, program, message);

    const struct vt_scanner before = program->scanner;
    const enum vt_token token = scan(program, character);

    if (program->has_screen || token == VT_TAKEOVER) {
        program->scanner = before;
        return PART_OF_GRID;
    }
    return token == VT_CHARACTER && !is_echo(program, page, character)
               ? PART_OF_TEXT
               : PART_OF_NOTHING;
}

static bool is_from_host(const struct message *message)
{
    return message != NULL && !message->held && message->origin == ORIGIN_SCREEN;
}

bool td820_program_is_waiting(const struct td820 *screen)
{
    const struct td820_program *program = &screen->shown.program;

    return screen->host.is_listening && program->has_screen &&
           program->began == screen->host.began;
}

bool td820_program_draws_next(const struct td820 *screen, const struct queue *output)
{
    struct td820_program program = screen->shown.program;

    if (!queue_can_take(output))
        return screen->shown.has_grid ||
               (td820_program_is_waiting(screen) && !screen->shown.hides_typing);
    for (const struct message *message = output->cursor; is_from_host(message);
         message = message->next) {
        notice_call(screen, &program, message);
        if (program.has_screen)
            return true;
        for (size_t at = message->taken; at < message->length;) {
            uint32_t character;

            at += utf8_next(message->text + at, message->length - at, &character);

            const enum vt_token token = scan(&program, character);
            if (token == VT_TAKEOVER || token == VT_CHARACTER)
                return token == VT_TAKEOVER;
        }
    }
    return false;
}

/* libvterm cannot be rewound, so output that is taken again must not reach it again. */
static bool is_new(struct td820 *screen, const struct message *message)
{
    return message->id > screen->drawn_id ||
           (message->id == screen->drawn_id && message->taken >= screen->drawn_length);
}

static void draw(struct td820 *screen, enum vt_token token, const char *text,
                 size_t length)
{
    const struct td820_program *program = &screen->composed.program;

    if (token == VT_TAKEOVER && !program->has_screen) {
        vt_screen_free(screen->canvas);
        screen->canvas = vt_screen_new(screen->terminal.rows - TD820_TYPING_ROWS,
                                       screen->terminal.columns);
    } else if (!program->has_screen) {
        return;
    }
    if (token == VT_CHARACTER)
        vt_screen_write(screen->canvas, text, length);
    else if (token == VT_SEQUENCE || token == VT_TAKEOVER)
        vt_screen_write(screen->canvas, program->scanner.text, program->scanner.length);
}

struct td820_drawing td820_program_draw(struct td820 *screen, struct queue *output)
{
    struct td820_program *program = &screen->composed.program;
    struct td820_drawing drawing = {0};

    while (is_from_host(output->cursor) && !drawing.released) {
        const struct message *message = output->cursor;
        const bool had_screen = program->has_screen;
        const char *text = message->text + message->taken;
        uint32_t character;
        const size_t size =
            utf8_next(text, message->length - message->taken, &character);

        notice_call(screen, program, message);
        if (had_screen && !program->has_screen)
            break;

        const enum vt_token token = scan(program, character);
        if (is_new(screen, message)) {
            /* Plain output has reached the bottom, as it does after `clear`. */
            if (token == VT_CHARACTER && !vt_scanner_is_held(&program->scanner) &&
                vt_screen_would_scroll(screen->canvas, character)) {
                program->has_screen = false;
                queue_take(output, character == '\n' ? size : 0);
                break;
            }
            draw(screen, token, text, size);
            screen->drawn_id = message->id;
            screen->drawn_length = message->taken + size;
        }
        drawing.rings |= token == VT_CHARACTER && character == '\a';
        drawing.released = token == VT_RELEASE && had_screen;
        program->has_screen = (had_screen || token == VT_TAKEOVER) && !drawing.released;
        queue_take(output, size);
    }
    program->echo[0] = '\0';
    program->echoed = 0;
    return drawing;
}
