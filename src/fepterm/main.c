/* fepterm: simulated terminals on a real line. */
#include <event2/event.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "fepterm/desk.h"
#include "fepterm/guests.h"
#include "fepterm/report.h"
#include "io/stream.h"
#include "util/alloc.h"

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};

static void stop(evutil_socket_t signal, short what, void *context)
{
    (void)signal;
    (void)what;
    (void)context;
    loop_stop();
}

static const struct desk *choose_desk(const struct options *options)
{
    if (options->script != NULL)
        return &desk_script;
#ifdef HAVE_NCURSES
    if (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO))
        return &desk_window;
#endif
    return &desk_lines;
}

static bool has_complained(const struct party *party)
{
    for (size_t i = 0; i < party_size(party); i++)
        if (party_station(party, i)->complaint_count > 0)
            return true;
    return false;
}

static int work(struct circuit *circuit, const struct options *options)
{
    const struct desk *desk = choose_desk(options);
    struct error error;

    circuit->changed = desk->update;
    circuit->context = desk->open(circuit, options, &error);
    if (circuit->context == NULL) {
        fprintf(stderr, "%s\n", error.text);
        return EXIT_USAGE;
    }
    circuit_open(circuit);
    loop_run();

    const bool good = desk->close(circuit->context);

    report_complaints(circuit);
    circuit_close(circuit);
    return good && !(options->strict && has_complained(options->party)) ? EXIT_SUCCESS
                                                                        : EXIT_FAILURE;
}

static int run(const struct options *options)
{
    struct circuit circuit = {.party = options->party, .device = &options->device};
    struct error error;

    if (options->tn3270.host == NULL)
        return work(&circuit, options);

    struct guests *guests = guests_open(&circuit, &options->tn3270, &error);

    if (guests == NULL) {
        fprintf(stderr, "fepterm: --tn3270: %s\n", error.text);
        return EXIT_FAILURE;
    }

    const int status = work(&circuit, options);

    guests_close(guests);
    return status;
}

int main(int argc, char **argv)
{
    static struct options options;
    struct event *signals[COUNT(stop_signals)];

    setlocale(LC_CTYPE, "");
    options_parse(&options, argc, argv);
    loop_init();
    for (size_t i = 0; i < COUNT(signals); i++) {
        signals[i] = xcheck(evsignal_new(loop_base(), stop_signals[i], stop, NULL));
        event_add(signals[i], NULL);
    }

    const int status = run(&options);

    for (size_t i = 0; i < COUNT(signals); i++)
        event_free(signals[i]);
    streams_abandon();
    loop_free();
    options_free(&options);
    return status;
}
