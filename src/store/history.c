/*
 * Each direction is first searched backward for the start of its latest lines. One
 * pass forward then joins the pieces of both, and the earliest lines are dropped.
 */
#include "store/history.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

enum {
    TEXT_LIMIT = 16 * 1024 * 1024 /* bytes looked at in each direction */
};

/* One direction. */
struct side {
    int64_t first_row;
    size_t first_byte;
    struct buffer unfinished;
    size_t place; /* of the unfinished line, in the history */
};

struct reading {
    const struct transcript *transcript;
    const struct history_query *query;
    usec horizon;
    struct side sides[2];
    struct history *history;
};

static sqlite3_stmt *select_pieces(const struct reading *reading, enum statement kind)
{
    sqlite3_stmt *rows =
        database_statement(reading->transcript->database, kind, reading->query->owner);

    sqlite3_bind_int64(rows, 2, reading->horizon);
    return rows;
}

static bool find_start(struct reading *reading, enum direction direction,
                       struct error *error)
{
    sqlite3_stmt *rows = select_pieces(reading, STATEMENT_PIECES_BACKWARD);
    struct side *side = &reading->sides[direction];
    size_t wanted = reading->query->most;
    size_t seen = 0;
    int result = SQLITE_DONE;

    sqlite3_bind_int64(rows, 3, direction);
    sqlite3_bind_int(rows, 4, reading->transcript->retention.rows);
    side->first_row = INT64_MAX;
    while (wanted > 0 && seen < TEXT_LIMIT &&
           (result = sqlite3_step(rows)) == SQLITE_ROW) {
        const char *text = sqlite3_column_blob(rows, 1);
        size_t at = (size_t)sqlite3_column_bytes(rows, 1);

        /* A line end at the very end starts no line. */
        for (; at > 0; at--, seen++)
            if (text[at - 1] == '\n' && seen > 0 && --wanted == 0)
                break;
        side->first_row = sqlite3_column_int64(rows, 0);
        side->first_byte = at;
    }
    return database_finish(reading->transcript->database, rows, result, error);
}

static size_t begin_line(struct history *history, const struct piece *piece)
{
    if (history->count == history->capacity) {
        history->capacity = GREATER(2 * history->capacity, 64);
        history->lines =
            xrealloc(history->lines, history->capacity, sizeof *history->lines);
    }
    history->lines[history->count] =
        (struct history_line){.time = piece->time, .direction = piece->direction};
    return history->count++;
}

static void end_line(struct history *history, struct side *side)
{
    struct history_line *line = &history->lines[side->place];

    line->length = side->unfinished.length;
    line->text = xmemdup(buffer_text(&side->unfinished), line->length);
    buffer_clear(&side->unfinished);
}

static void join_piece(struct history *history, struct side *side,
                       const struct piece *piece, size_t at)
{
    while (at < piece->length) {
        const char *text = piece->text + at;
        const char *end = memchr(text, '\n', piece->length - at);
        const size_t length = end != NULL ? (size_t)(end - text) : piece->length - at;

        if (side->unfinished.length == 0)
            side->place = begin_line(history, piece);
        buffer_add(&side->unfinished, text, length);
        if (end != NULL)
            end_line(history, side);
        at += length + 1;
    }
}

static void join_row(struct reading *reading, sqlite3_stmt *row)
{
    const int64_t number = sqlite3_column_int64(row, 0);
    const char *text = sqlite3_column_blob(row, 1);
    const struct piece piece = {
        .time = sqlite3_column_int64(row, 2),
        .direction = sqlite3_column_int(row, 3) == 0 ? DIRECTION_IN : DIRECTION_OUT,
        .text = text,
        .length = (size_t)sqlite3_column_bytes(row, 1),
    };
    struct side *side = &reading->sides[piece.direction];

    join_piece(reading->history, side, &piece,
               number == side->first_row ? side->first_byte : 0);
}

static bool join_rows(struct reading *reading, struct error *error)
{
    sqlite3_stmt *rows = select_pieces(reading, STATEMENT_PIECES_FORWARD);
    struct side *sides = reading->sides;
    int result;

    sqlite3_bind_int64(rows, 3, sides[DIRECTION_IN].first_row);
    sqlite3_bind_int64(rows, 4, sides[DIRECTION_OUT].first_row);
    while ((result = sqlite3_step(rows)) == SQLITE_ROW)
        join_row(reading, rows);
    for (size_t i = 0; i < COUNT(reading->sides); i++) {
        if (sides[i].unfinished.length > 0)
            end_line(reading->history, &sides[i]);
        buffer_free(&sides[i].unfinished);
    }
    return database_finish(reading->transcript->database, rows, result, error);
}

static void keep_latest(struct history *history, size_t most)
{
    if (history->count <= most)
        return;
    const size_t surplus = history->count - most;
    for (size_t i = 0; i < surplus; i++)
        free(history->lines[i].text);
    memmove(history->lines, history->lines + surplus, most * sizeof *history->lines);
    history->count = most;
}

bool history_read(struct history *history, const struct transcript *transcript,
                  const struct history_query *query, struct error *error)
{
    struct reading reading = {.transcript = transcript,
                              .query = query,
                              .horizon = transcript_horizon(transcript),
                              .history = history};
    const bool read = find_start(&reading, DIRECTION_IN, error) &&
                      find_start(&reading, DIRECTION_OUT, error) &&
                      join_rows(&reading, error);

    keep_latest(history, read ? query->most : 0);
    return read;
}

void history_free(struct history *history)
{
    keep_latest(history, 0);
    free(history->lines);
    *history = (struct history){0};
}
