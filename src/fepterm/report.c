#include "fepterm/report.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/utf8.h"

enum {
    PAPER_ROWS = 24,
    WIDEST = 255,
};

static void write_lines(FILE *file, const char *program, const char *address,
                        struct buffer *lines, bool last)
{
    while (lines->length > 0) {
        const char *text = buffer_text(lines);
        const size_t length = strcspn(text, "\n");

        if (length == lines->length && !last)
            return;
        fprintf(file, "%s%s%s%.*s\n", program, address, address[0] != '\0' ? ": " : "",
                (int)length, text);
        buffer_consume(lines, LESSER(length + 1, lines->length));
    }
}

bool report_paper(struct circuit *circuit, bool last)
{
    report_printers(circuit);
    if (ferror(stdout))
        return false;
    for (size_t i = 0; i < sim_line_size(circuit->line); i++) {
        struct sim *sim = sim_line_station(circuit->line, i);

        if (sim_line_size(circuit->line) > 1) {
            write_lines(stdout, "", sim->address, &sim->shown, last);
        } else {
            fputs(buffer_text(&sim->shown), stdout);
            buffer_clear(&sim->shown);
        }
    }
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;
    fprintf(stderr, "fepterm: standard output: %s\n", strerror(errno));
    return false;
}

static bool append(const char *path, const struct buffer *text)
{
    FILE *file = fopen(path, "ae");

    if (file == NULL)
        return false;

    const bool written = fwrite(buffer_bytes(text), text->length, 1, file) == 1;

    return fclose(file) == 0 && written;
}

void report_printers(struct circuit *circuit)
{
    for (size_t i = 0; i < sim_line_size(circuit->line); i++) {
        struct sim *sim = sim_line_station(circuit->line, i);

        if (sim->printed.length > 0 && !append(sim->printer, &sim->printed))
            sim_complain(sim, "cannot write %s: %s", sim->printer, strerror(errno));
        buffer_clear(&sim->printed);
    }
}

void report_screen(const struct sim *sim, struct buffer *text)
{
    struct view view = {.rows = sim->rows > 0 ? sim->rows : PAPER_ROWS,
                        .columns = WIDEST};

    view.cells = xcalloc((size_t)view.rows * WIDEST, sizeof *view.cells);
    sim->type->show(sim, &view);
    for (size_t row = 0; row < (size_t)view.rows; row++) {
        const struct cell *cells = view.cells + row * WIDEST;
        int end = WIDEST;

        while (end > 0 && cells[end - 1].character <= ' ')
            end--;
        for (int column = 0; column < end; column++)
            utf8_add(text, GREATER(cells[column].character, ' '));
        buffer_add_byte(text, '\n');
    }
    free(view.cells);
}

void report_complaints(struct circuit *circuit)
{
    write_lines(stderr, "fepterm: ", circuit->device->text, &circuit->notices, true);
    for (size_t i = 0; i < sim_line_size(circuit->line); i++) {
        struct sim *sim = sim_line_station(circuit->line, i);

        write_lines(stderr, "fepterm: ", sim->address, &sim->complaints, true);
    }
}
