#include "terminal/teleprinter/video.h"

#include "util/utf8.h"

enum {
    SHIFT_OUT = 0x0E,
    SHIFT_IN = 0x0F,
};

static void owe(struct teletype *machine, uint32_t character)
{
    buffer_add_byte(&machine->owed,
                    ascii_with_parity((uint8_t)character, machine->options->parity));
}

static bool is_graphic(const void *code, uint32_t character)
{
    (void)code;
    return character >= ' ' && character < ASCII_DEL;
}

static void show(const struct video *video, struct teletype *machine,
                 uint32_t character)
{
    uint32_t glyphs[APPROXIMATION_SIZE];
    const size_t count = approximate(character, is_graphic, NULL, glyphs);

    for (size_t i = 0; i < count && (i == 0 || !video->full_screen); i++) {
        owe(machine, glyphs[i]);
        teletype_follow(machine, glyphs[i]);
    }
}

/* Flow control is the line's own business, so DC1 and DC3 are not among these. */
static void pass_control(struct video *video, struct teletype *machine,
                         uint32_t control)
{
    if (control == SHIFT_OUT || control == SHIFT_IN)
        video->shifted_out = control == SHIFT_OUT;
    else if (control != ASCII_NUL && !ascii_is_one_of(control, "\a\b\t\n\v\f\r"))
        return;
    owe(machine, control);
    if (control != '\n')
        teletype_follow(machine, control == '\r' ? '\n' : control);
}

static void continue_sequence(struct video *video, struct teletype *machine,
                              uint32_t character)
{
    const bool is_first = video->length == 0;

    if (video->length < sizeof video->sequence)
        video->sequence[video->length] = (char)character;
    video->length++;
    if (is_first && character == '[') {
        video->state = VIDEO_IN_CSI;
    } else if (is_first && ascii_is_one_of(character, "]PX^_")) {
        video->state = VIDEO_IN_STRING; /* a VT100 would print it */
    } else if (character >= (video->state == VIDEO_IN_CSI ? '@' : '0')) {
        video->state = VIDEO_IN_TEXT;
        if (is_first && ascii_is_one_of(character, "=>c"))
            video->full_screen = character == '=';
        if (video->length > sizeof video->sequence || (is_first && character == '\\'))
            return;
        owe(machine, ASCII_ESC);
        for (size_t i = 0; i < video->length; i++)
            owe(machine, (uint8_t)video->sequence[i]);
    }
}

static void take_from_host(struct video *video, struct teletype *machine,
                           uint32_t character)
{
    if (character == ASCII_ESC) {
        video->state = VIDEO_IN_ESCAPE;
        video->length = 0;
    } else if (character == ASCII_CAN || character == ASCII_SUB) {
        video->state = VIDEO_IN_TEXT;
    } else if (video->state == VIDEO_IN_STRING) {
        if (character == '\a' || ++video->length >= VIDEO_STRING_LIMIT)
            video->state = VIDEO_IN_TEXT;
    } else if (utf8_is_control(character)) {
        pass_control(video, machine, character);
    } else if (video->state != VIDEO_IN_TEXT && character < ASCII_DEL) {
        continue_sequence(video, machine, character);
    } else {
        video->state = VIDEO_IN_TEXT;
        show(video, machine, character);
    }
}

/* Takes one character. False if there is none. */
static bool take(struct video *video, struct teletype *machine, struct queue *output)
{
    size_t length;
    uint32_t character;
    const char *text = queue_peek(output, &length);

    if (text == NULL)
        return false;
    const struct message *message = output->cursor;
    const size_t size = utf8_next(text, length, &character);

    /* Output has been discarded, and the rest of any sequence with it. */
    if (message->id > video->last_id + 1)
        video->state = VIDEO_IN_TEXT;
    video->last_id = message->id;
    if (message->origin == ORIGIN_SCREEN) {
        take_from_host(video, machine, character);
    } else {
        if (video->shifted_out)
            pass_control(video, machine, SHIFT_IN);
        queue_add(&video->plain, message->origin, text, size);
    }
    queue_take(output, size);
    return true;
}

int video_print(struct video *video, struct teletype *machine, struct queue *output)
{
    int byte;

    do {
        byte = teletype_print(machine, &video->plain);
        queue_confirm(&video->plain, NULL, NULL);
    } while (byte == TELETYPE_NONE && take(video, machine, output));
    return byte;
}

void video_free(struct video *video)
{
    queue_free(&video->plain);
}
