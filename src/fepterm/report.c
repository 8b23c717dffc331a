#include "fepterm/report.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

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
    if (ferror(stdout))
        return false;
    for (size_t i = 0; i < party_size(circuit->party); i++) {
        struct sim *sim = party_station(circuit->party, i);

        if (party_size(circuit->party) > 1) {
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

void report_complaints(struct circuit *circuit)
{
    write_lines(stderr, "fepterm: ", circuit->device->text, &circuit->notices, true);
    for (size_t i = 0; i < party_size(circuit->party); i++) {
        struct sim *sim = party_station(circuit->party, i);

        write_lines(stderr, "fepterm: ", sim->address, &sim->complaints, true);
    }
}
