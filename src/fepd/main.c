/* The daemon's command line. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "config/paths.h"
#include "fepd/service.h"

enum {
    EXIT_USAGE = 2
};

static const char usage[] =
    "Usage: fepd [-n] [-c FILE]\n"
    "Play the host to vintage terminals, and bridge them to the network.\n"
    "\n"
    "  -c, --config FILE  read FILE instead of " DEFAULT_CONFIG "\n"
    "  -n, --check        check the configuration and exit\n"
    "  -h, --help         show this help and exit\n"
    "  -V, --version      show the version and exit\n"
    "\n"
    "fepd runs in the foreground and logs to standard error. See fepd(8).\n";

static int start(const char *path, bool check_only)
{
    struct buffer mistakes = {0};
    struct config *config = config_load(path, &mistakes);

    fputs(buffer_text(&mistakes), stderr);
    buffer_free(&mistakes);
    if (config == NULL)
        return EXIT_FAILURE;

    if (!check_only)
        return service_run(path, config) ? EXIT_SUCCESS : EXIT_FAILURE;
    printf("%s: no mistakes\n", path);
    config_free(config);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"check", no_argument, NULL, 'n'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };
    const char *path = DEFAULT_CONFIG;
    bool check_only = false;

    for (int option;
         (option = getopt_long(argc, argv, "c:nhV", options, NULL)) != -1;) {
        switch (option) {
        case 'c':
            path = optarg;
            break;
        case 'n':
            check_only = true;
            break;
        case 'h':
            fputs(usage, stdout);
            return EXIT_SUCCESS;
        case 'V':
            puts("fepd " PACKAGE_VERSION);
            return EXIT_SUCCESS;
        default:
            fputs("Try \"fepd --help\".\n", stderr);
            return EXIT_USAGE;
        }
    }
    if (optind < argc) {
        fprintf(stderr, "fepd: unexpected \"%s\"; a file follows -c\n", argv[optind]);
        return EXIT_USAGE;
    }
    return start(path, check_only);
}
