#include "fepterm/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fepterm/station_list.h"
#include "terminal/table.h"
#include "util/alloc.h"

static const char usage[] =
    "usage: fepterm [OPTION]... DEVICE\n"
    "Be a terminal, or a whole line of them, on DEVICE: HOST:PORT, connect:HOST:PORT,\n"
    "listen:HOST:PORT, rfc2217:HOST:PORT, pty:PATH, or the path of a port or pty.\n"
    "\n"
    "  -t, --terminal TYPE     the kind of terminal (default 2741)\n"
    "  -a, --address A,B,...   one station for each address, or range: 1A-1F\n"
    "  -o, --option KEY=VALUE  set an option; A:KEY=VALUE sets it for station A\n"
    "  -s, --script FILE       take the operators' parts from FILE\n"
    "  -f, --fast              no delays, for a line with pace = no\n"
    "      --strict            exit 1 if a real terminal would have lost anything\n"
    "      --linger TIME       at the end of input, wait for this much quiet (5s)\n"
    "      --tn3270 HOST:PORT  listen for TN3270 clients, to be the 3270 displays\n"
    "  -h, --help\n"
    "  -V, --version\n";

static const struct option long_options[] = {
    {"terminal", required_argument, NULL, 't'},
    {"address", required_argument, NULL, 'a'},
    {"option", required_argument, NULL, 'o'},
    {"script", required_argument, NULL, 's'},
    {"fast", no_argument, NULL, 'f'},
    {"strict", no_argument, NULL, 'S'},
    {"linger", required_argument, NULL, 'L'},
    {"tn3270", required_argument, NULL, 'T'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {0},
};

static _Noreturn void refuse(const char *cause)
{
    if (cause != NULL)
        fprintf(stderr, "fepterm: %s\n", cause);
    fputs("Try 'fepterm --help'.\n", stderr);
    exit(EXIT_USAGE);
}

/* A table row may hold a table; no terminal nests them deeper than this. */
static void list_options(const struct setting *table, int *column)
{
    const struct setting *rows[4] = {table};

    for (int depth = 0; depth >= 0;) {
        const struct setting *row = rows[depth]++;

        if (row->key == NULL) {
            depth--;
        } else if (row->type == SETTING_TABLE && depth + 1 < (int)COUNT(rows)) {
            rows[++depth] = row->table;
        } else {
            if (*column + (int)strlen(row->key) > 78)
                *column = printf("\n%9s", "") - 1;
            *column += printf(" %s", row->key);
        }
    }
}

static _Noreturn void help(void)
{
    printf("%s\nTerminals, and their options:\n", usage);
    for (size_t i = 0; sim_type_at(i) != NULL; i++) {
        int column = printf("  %-7s", sim_type_at(i)->name);

        list_options(sim_type_at(i)->options, &column);
        putchar('\n');
    }
    exit(EXIT_SUCCESS);
}

bool options_duration(const char *what, const char *text, usec *duration,
                      struct error *error)
{
    const struct setting table[] = {{what, SETTING_DURATION, .most = DAY}, {0}};

    return settings_set(table, duration, what, text, error);
}

static bool make_sim_line(struct options *options, struct station_list *stations,
                          struct error *error)
{
    const struct sim_type *type = sim_type_find(stations->terminal, error);

    if (type == NULL)
        return false;
    if (options->tn3270.host != NULL && type->attach == NULL)
        return error_set(error, "a TN3270 client cannot play a %s; use -t 3270",
                         type->name);
    stations->type = type;
    options->line = sim_line_new(type, stations->fast);
    return station_list_fill(stations, options->line, error);
}

static bool is_bare_endpoint(const char *text)
{
    const char *colon = strrchr(text, ':');

    return colon != NULL && strchr(text, '/') == NULL &&
           (text[0] == '[' || colon == strchr(text, ':')) &&
           strncmp(text, "pty:", 4) != 0 && strncmp(text, "listen:", 7) != 0 &&
           strncmp(text, "connect:", 8) != 0 && strncmp(text, "rfc2217:", 8) != 0;
}

static bool parse_device(struct device *device, const char *text, struct error *error)
{
    char *whole = xasprintf("%s%s", is_bare_endpoint(text) ? "connect:" : "", text);
    const bool parsed = device_parse(device, whole, error);

    free(whole);
    return parsed;
}

static bool take_option(struct options *options, struct station_list *stations,
                        int letter, struct error *error)
{
    switch (letter) {
    case 't':
        stations->terminal = optarg;
        return true;
    case 'a':
        station_list_add_addresses(stations, optarg);
        return true;
    case 'o':
        return station_list_assign(stations, optarg, error);
    case 's':
        options->script = optarg;
        return true;
    case 'f':
        stations->fast = true;
        return true;
    case 'S':
        options->strict = true;
        return true;
    case 'L':
        return options_duration("--linger", optarg, &options->linger, error);
    case 'T':
        endpoint_free(&options->tn3270);
        return endpoint_parse(&options->tn3270, optarg, error);
    case 'h':
        help();
    case 'V':
        puts("fepterm " PACKAGE_VERSION);
        exit(EXIT_SUCCESS);
    default:
        refuse(NULL);
    }
}

void options_parse(struct options *options, int argc, char **argv)
{
    struct station_list stations = {.terminal = "2741"};
    struct error error;
    bool good = true;

    *options = (struct options){.linger = 5 * SECOND};
    for (int letter; good && (letter = getopt_long(argc, argv, "t:a:o:s:fhV",
                                                   long_options, NULL)) != -1;)
        good = take_option(options, &stations, letter, &error);
    if (good && optind != argc - 1)
        good = error_set(&error, "name one device, such as 127.0.0.1:4001");
    good = good && make_sim_line(options, &stations, &error) &&
           parse_device(&options->device, argv[optind], &error);
    if (options->tn3270.host != NULL)
        options->linger = NEVER;
    station_list_free(&stations);
    if (!good)
        refuse(error.text);
}

void options_free(struct options *options)
{
    sim_line_free(options->line);
    device_free(&options->device);
    endpoint_free(&options->tn3270);
}
