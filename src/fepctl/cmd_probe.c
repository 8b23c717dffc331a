/* fepctl probe: listens for a typed word, and polls if there is none. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "discipline/poll_probe.h"
#include "fepctl/command.h"
#include "fepctl/print.h"
#include "fepctl/probe_port.h"
#include "io/loop.h"
#include "job/cable.h"
#include "job/probe.h"
#include "terminal/alias.h"
#include "terminal/table.h"
#include "util/alloc.h"

#define PATIENCE (20 * SECOND)
/* An address says that the terminal is polled. */
#define BRIEF_PATIENCE (3 * SECOND)

enum {
    BAR_WIDTH = 20
};

struct search {
    struct device device;
    struct probe_port *port;
    const struct discipline **disciplines; /* ends with NULL */
    struct poll_limits limits;
    bool yes;
    bool refused; /* leave to send */
    bool asked;
    size_t garbage; /* bytes heard, whether or not they came to anything */
    struct buffer sections;
};

static void say(const char *lines)
{
    while (*lines != '\0') {
        const size_t length = strcspn(lines, "\n");

        print_line(stderr, "%.*s", (int)length, lines);
        lines += length + (lines[length] != '\0');
    }
}

/* Nobody to answer means no. */
static bool ask(const struct search *search, const char *question, bool likely)
{
    char line[64];

    fprintf(stderr, "%s [%s] ", question, likely ? "Y/n" : "y/N");
    if (search->yes || fgets(line, sizeof line, stdin) == NULL) {
        fputs(search->yes && likely ? "yes\n" : "no\n", stderr);
        return search->yes && likely;
    }
    const int first = tolower((unsigned char)line[strspn(line, " \t")]);

    if (!isatty(STDIN_FILENO))
        fputc('\n', stderr);
    return first == '\n' ? likely : first == 'y';
}

static void show_signals(const struct search *search)
{
    struct buffer text = {0};
    unsigned signals;

    if (probe_port_sense(search->port, &signals))
        cable_describe(signals, &text);
    else
        buffer_add_text(&text, "This device shows no modem signals.\n");
    if (!probe_port_has_speed(search->port))
        buffer_add_text(&text, "Its speed cannot be set or known from here.\n");
    say(buffer_text(&text));
    buffer_free(&text);
}

static void begin_line_section(struct search *search)
{
    buffer_printf(&search->sections, "[line probed]\ndevice = %s\n",
                  search->device.text);
    if (!probe_port_has_speed(search->port))
        buffer_add_text(
            &search->sections,
            "# The speed is not known. Add it, if it is not the usual one.\n");
}

/* Typing. */

static void run_probe(struct search *search, struct probe *probe)
{
    struct probe_state *state = probe_state(probe);
    uint8_t byte;
    bool garbled;

    while (state->outcome == PROBE_GOING && probe_port_ended(search->port) == NULL) {
        const usec next = probe_advance(probe, loop_now());

        if (state->outcome == PROBE_GOING && state->question == NULL &&
            !probe_port_set(search->port, &state->framing)) {
            buffer_clear(&state->talk);
            probe_refuse(probe, loop_now());
            continue;
        }
        probe_port_write(search->port, &state->send);
        say(buffer_text(&state->talk));
        buffer_clear(&state->talk);
        if (state->question != NULL) {
            const bool yes = ask(search, state->question, state->likely_answer);

            probe_answer(probe, yes, loop_now());
            continue;
        }
        probe_port_wait(search->port, next);
        for (; probe_port_read(search->port, &byte, &garbled); search->garbage++)
            probe_hear(probe, byte, garbled, loop_now());
    }
    probe_stop(probe);
}

static bool listen_for_word(struct search *search)
{
    const struct probe_plan plan = {
        search->disciplines, probe_port_has_speed(search->port),
        search->limits.addresses != NULL ? BRIEF_PATIENCE : PATIENCE};
    struct probe *probe = probe_new(&plan, loop_now());
    const struct probe_state *state = probe_state(probe);

    run_probe(search, probe);
    const bool found = state->outcome == PROBE_FOUND;

    search->asked = state->asked;
    search->refused = state->asked && !state->allowed;
    if (found) {
        say("Found a terminal.");
        say(buffer_text(&state->notes));
        begin_line_section(search);
        buffer_printf(&search->sections, "%shost = menu\n", buffer_text(&state->keys));
    }
    probe_free(probe);
    return found;
}

/* Polling. */

/* In place on a screen, and otherwise a line now and then. */
static void show_progress(const struct poll_probe *probe, usec *due)
{
    const bool on_screen = isatty(STDERR_FILENO);

    if (loop_now() < *due)
        return;
    const struct poll_progress progress = poll_probe_progress(probe, loop_now());
    const int seconds = (int)(progress.left / SECOND);
    char bar[BAR_WIDTH + 1] = {0};

    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < (int)(progress.done * BAR_WIDTH) ? '#' : '.';
    fprintf(stderr, "[%s] %3d%% %d:%02d left  %.*s%s", bar, (int)(progress.done * 100),
            seconds / 60, seconds % 60, on_screen ? 38 : 64, progress.trying,
            on_screen ? "\033[K\r" : "\n");
    *due = loop_now() + (on_screen ? SECOND / 4 : 10 * SECOND);
}

/* So that the user knows when Ctrl-C has something to keep. */
static void show_stations(const struct poll_finding *finding, size_t *named)
{
    for (; *named < finding->count; ++*named) {
        const char *address = finding->addresses[*named];

        probe_erase_progress();
        print_line(stderr, "A %s answers%s%s.", finding->discipline->terminal,
                   address[0] != '\0' ? " at address " : "", address);
    }
    *named = finding->count; /* the search may have taken some back */
}

/* `shown` is how much of the operators' messages the user has seen. */
static void run_polls(struct search *search, struct poll_probe *probe, size_t *shown)
{
    const struct poll_finding *finding = poll_probe_finding(probe);
    const struct buffer *messages = &finding->messages;
    size_t named = finding->count;
    struct buffer out = {0};
    usec next, progress_due = 0;
    uint8_t byte;
    bool garbled;

    while (probe_port_ended(search->port) == NULL &&
           (next = poll_probe_advance(probe, loop_now(), &out)) != NEVER) {
        const struct framing framing = poll_probe_framing(probe);

        show_stations(finding, &named);
        if (!probe_port_set(search->port, &framing)) {
            buffer_clear(&out);
            if (probe_port_ended(search->port) == NULL)
                poll_probe_refuse(probe, loop_now());
            continue;
        }
        probe_port_write(search->port, &out);
        show_progress(probe, &progress_due);
        probe_port_wait(search->port, next);
        while (probe_port_read(search->port, &byte, &garbled))
            if (byte != 0 || !garbled)
                poll_probe_receive(probe, &byte, 1, loop_now());
        if (messages->length > *shown) {
            probe_erase_progress();
            say(buffer_text(messages) + *shown);
            *shown = messages->length;
        }
    }
    probe_port_write(search->port, &out);
    show_stations(finding, &named);
    probe_erase_progress();
    say(buffer_text(messages) + *shown);
    *shown = messages->length;
    buffer_free(&out);
}

static void write_polled(struct search *search, const struct poll_finding *finding)
{
    struct buffer *text = &search->sections;

    begin_line_section(search);
    buffer_printf(text, "terminal = %s\n", finding->discipline->terminal);
    if (finding->discipline->procedure != NULL)
        buffer_printf(text, "procedure = %s\n", finding->discipline->procedure);
    if (probe_port_has_speed(search->port))
        buffer_printf(text, "speed = %g\n", finding->speed);
    for (const struct setting_value *key = finding->keys; key->key != NULL; key++)
        buffer_printf(text, "%s = %s\n", key->key, key->value);
    for (size_t i = 0; i < finding->count; i++) {
        if (finding->addresses[i][0] != '\0')
            buffer_printf(text, "\n[station probed-%zu]\nline = probed\naddress = %s\n",
                          i + 1, finding->addresses[i]);
        buffer_add_text(text, "host = menu\n");
    }
}

static bool poll_for_stations(struct search *search)
{
    struct error unpolled;
    size_t shown = 0;

    search->limits.speedless = !probe_port_has_speed(search->port);
    if (search->refused || probe_port_ended(search->port) != NULL)
        return false;
    if (!search->asked && !ask(search, "May the probe poll the terminal?", true)) {
        search->refused = true;
        return false;
    }
    struct poll_probe *probe =
        poll_probe_new(discipline_at, &search->limits, loop_now(), &unpolled);

    if (probe == NULL)
        return false;
    const struct poll_finding *finding = poll_probe_finding(probe);

    say("Polling. Ctrl-C stops, and keeps what has been found.");
    run_polls(search, probe, &shown);
    const bool found = finding->count > 0;

    if (found) {
        poll_probe_greet(probe, PROBE_GREETING "\n", loop_now());
        run_polls(search, probe, &shown);
        print_line(stderr, "Stations found: %zu. Greeted: %zu.", finding->count,
                   finding->greeted);
        write_polled(search, finding);
    }
    say(buffer_text(&finding->notes));
    search->garbage += finding->strays;
    poll_probe_free(probe);
    return found;
}

/* The command. */

static void advise(const struct search *search)
{
    if (search->garbage > 0)
        print_line(stderr, "Bytes heard: %zu, in no code that the probe knows.",
                   search->garbage);
    say(search->garbage > 0
            ? "So the terminal's data reaches this port. Check that:\n"
              "  - you typed just hello, and then RETURN;\n"
              "  - the adapter can make the terminal's speed (fepctl ports);\n"
              "  - signal ground is joined, and no converter inverts the data."
            : "Not one byte came. Check that:\n"
              "  - the terminal is switched on, and set to LINE or COM, not LOCAL;\n"
              "  - its pin 2 reaches the port's receive pin, as in fepd-start(7);\n"
              "  - it is given DSR, carrier and CTS;\n"
              "  - no other program, such as a getty, is reading the port.");
    if (search->refused)
        say("A terminal that must be polled stays silent until the probe may send: "
            "answer yes, or give --yes.");
}

/* Whatever can be wrong with the command line is found before the port is opened. */
static bool plan_search(struct search *search, const struct args *args,
                        struct error *error)
{
    const char *written = args->options[OPTION_TERMINAL];
    const struct discipline *row;
    struct setting_value implied;
    size_t count = 0;

    search->yes = args->options[OPTION_YES] != NULL;
    search->limits.addresses = args->options[OPTION_ADDRESS];
    if (written != NULL) {
        row = discipline_find(alias_terminal(written, &implied), NULL, error);
        if (row == NULL)
            return false;
        search->limits.terminal = row->terminal;
    }
    for (size_t i = 0; (row = discipline_at(i)) != NULL; i++) {
        search->disciplines = xrealloc(search->disciplines, count + 2, sizeof(void *));
        if (written == NULL || strcmp(row->terminal, search->limits.terminal) == 0)
            search->disciplines[count++] = row;
        search->disciplines[count] = NULL;
    }
    if (search->limits.addresses != NULL) {
        struct poll_probe *trial =
            poll_probe_new(discipline_at, &search->limits, 0, error);

        if (trial == NULL)
            return false;
        poll_probe_free(trial);
    }
    return device_parse(&search->device, args->words[0], error);
}

static void print_sections(const struct args *args, const char *sections)
{
    if (args->options[OPTION_JSON] == NULL) {
        fputs(sections, stdout);
        return;
    }
    json_t *result = json_pack("{s:s}", "sections", sections);

    print_json(result, true);
    json_decref(result);
}

static bool search_port(struct search *search, const struct args *args,
                        struct error *error)
{
    search->port = probe_port_open(&search->device, error);
    if (search->port == NULL)
        return false;
    show_signals(search);
    const bool found = listen_for_word(search) || poll_for_stations(search);
    const char *ended = probe_port_ended(search->port);

    if (found) {
        say("Add this to fepd.conf:");
        print_sections(args, buffer_text(&search->sections));
    } else {
        advise(search);
        error_set(error, "no terminal was found%s%s", ended != NULL ? ": " : "",
                  ended != NULL ? ended : "");
    }
    probe_port_close(search->port);
    return found;
}

static enum outcome run(const struct args *args, const char *socket,
                        struct error *error)
{
    struct search search = {0};
    const enum outcome outcome = !plan_search(&search, args, error)  ? OUTCOME_USAGE
                                 : search_port(&search, args, error) ? OUTCOME_DONE
                                                                     : OUTCOME_FAILED;

    (void)socket;
    device_free(&search.device);
    buffer_free(&search.sections);
    free(search.disciplines);
    return outcome;
}

const struct command probe_command = {
    .name = "probe",
    .synopsis = "DEVICE",
    .summary = "find out what terminal is on a port",
    .least_words = 1,
    .most_words = 1,
    .options = {[OPTION_TERMINAL] = true, [OPTION_ADDRESS] = true, [OPTION_YES] = true},
    .run = run,
};
