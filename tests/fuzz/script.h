/* A fuzzer's input, read as a series of choices. Past its end, every choice is 0. */
#ifndef FUZZ_SCRIPT_H
#define FUZZ_SCRIPT_H

#include "discipline/profile.h"
#include "util/buffer.h"
#include "util/queue.h"
#include "util/setting.h"

struct script {
    const uint8_t *bytes;
    size_t length;
};

/* Unlike assert, it cannot be compiled out. */
#define require(condition) ((condition) ? (void)0 : script_fail(#condition))
_Noreturn void script_fail(const char *condition);

uint8_t script_byte(struct script *script);
size_t script_choice(struct script *script, size_t count);
bool script_flag(struct script *script);
/* A length, and then that many bytes. */
struct script script_piece(struct script *script);
/* Replaces `text` with a piece that has been made valid UTF-8. */
void script_text(struct script *script, struct buffer *text);
/* Returns one of the table's keys, or NULL, and a likely value for it. */
const char *script_setting(struct script *script, const struct setting *table,
                           struct buffer *value);
/* Gives a zeroed structure its defaults, and then changes a few. */
void script_options(struct script *script, const struct setting *table, void *values);
/* Queues a message of any origin that such a terminal can be sent, but a form. */
void script_output(struct script *script, const struct profile *profile,
                   struct queue *output);

#endif
