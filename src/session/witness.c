/* What the transcript and the watchers make of a session's traffic. */
#include "session/private.h"
#include "session/words.h"

/* Bytes of output that watchers may wait for, while the operator is in mid-line. */
enum {
    WITHHELD_LIMIT = 256
};

static bool has_witnesses(const struct session *session)
{
    return session->config->transcript || !LIST_EMPTY(&session->watchers) ||
           (session->hosting.name != NULL && session->attached != NULL);
}

static bool ends_line(const struct buffer *words)
{
    return buffer_text(words)[words->length - 1] == '\n';
}

static void show_withheld(struct session *session)
{
    struct buffer *withheld = &session->typing.withheld;

    if (withheld->length > 0)
        peers_show_watchers(session, DIRECTION_OUT, buffer_text(withheld),
                            withheld->length);
    buffer_free(withheld);
}

static void note_input(struct session *session, const struct buffer *words,
                       bool awaited)
{
    struct typing *typing = &session->typing;

    if (session->config->transcript) {
        /* The operator's return has ended the line that held the prompt, unless the
         * far end is echoing, and will end it itself. */
        if (ends_line(words) && !typing->echoed && session->traffic != TRAFFIC_BYTES)
            recorder_end_line(&session->recorder, DIRECTION_OUT);
        recorder_add(&session->recorder, DIRECTION_IN, buffer_text(words),
                     words->length, awaited);
    }
    if (!awaited)
        peers_show_watchers(session, DIRECTION_IN, buffer_text(words), words->length);
    typing->in_line = session->traffic == TRAFFIC_CHARACTERS && !ends_line(words);
    if (!typing->in_line) {
        typing->echoed = false;
        show_withheld(session);
    }
}

void witness_input(struct session *session, enum origin origin, const char *text,
                   size_t length, bool awaited)
{
    struct buffer words = {0};

    if (!has_witnesses(session))
        return;
    if (session->traffic == TRAFFIC_BYTES)
        words_from_bytes(text, length, &words);
    else if (session->traffic == TRAFFIC_CHARACTERS)
        words_from_keys(&session->typing.after_cr[DIRECTION_IN], text, length, &words);
    else
        forms_describe_input(session, origin, text, length, &words);
    if (words.length > 0)
        note_input(session, &words, awaited);
    buffer_free(&words);
}

void witness_secret(struct session *session, const char *text, size_t length)
{
    static const char placeholder[] = "(hidden)\n";

    if (text[length - 1] == '\n' || text[length - 1] == '\r')
        witness_input(session, ORIGIN_TERMINAL, placeholder, sizeof placeholder - 1,
                      false);
}

/* Shown at once, an echo of each key would cut the operator's line into letters. */
static void note_output(struct session *session, const struct buffer *words)
{
    struct typing *typing = &session->typing;

    if (session->config->transcript)
        recorder_add(&session->recorder, DIRECTION_OUT, buffer_text(words),
                     words->length, false);
    typing->echoed = typing->in_line;
    buffer_add(&typing->withheld, buffer_text(words), words->length);
    if (!typing->in_line || ends_line(words) ||
        typing->withheld.length > WITHHELD_LIMIT)
        show_withheld(session);
}

void witness_output(struct session *session, enum origin origin, const char *text,
                    size_t length)
{
    struct buffer words = {0};

    if (!has_witnesses(session))
        return;
    if (session->traffic == TRAFFIC_BYTES)
        words_from_bytes(text, length, &words);
    else if (origin == ORIGIN_SCREEN)
        plain_filter(&session->screen_text, text, length, &words);
    else if (session->traffic == TRAFFIC_CHARACTERS)
        words_from_keys(&session->typing.after_cr[DIRECTION_OUT], text, length, &words);
    else
        forms_describe(origin, text, length, &words);
    if (words.length > 0)
        note_output(session, &words);
    buffer_free(&words);
}
