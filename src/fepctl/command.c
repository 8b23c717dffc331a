#include "fepctl/command.h"

#include <stdio.h>
#include <string.h>

#include "config/paths.h"
#include "fepctl/backup.h"
#include "fepctl/diagnose.h"
#include "fepctl/enable.h"
#include "fepctl/form.h"
#include "fepctl/hash.h"
#include "fepctl/loopback.h"
#include "fepctl/people.h"
#include "fepctl/ports.h"
#include "fepctl/queues.h"
#include "fepctl/reel.h"
#include "fepctl/registers.h"
#include "fepctl/reload.h"
#include "fepctl/send.h"
#include "fepctl/status.h"
#include "fepctl/top.h"
#include "fepctl/traffic.h"
#include "util/nearest.h"

const struct option_row option_rows[OPTION_KINDS] = {
    [OPTION_SOCKET] = {"-s", "--socket", "SOCKET", "fepd's control socket", true},
    [OPTION_JSON] = {NULL, "--json", NULL, "print JSON", true},
    [OPTION_HELP] = {"-h", "--help", NULL, "print this help", true},
    [OPTION_VERSION] = {NULL, "--version", NULL, "print the version", true},
    [OPTION_LINES] = {"-n", "--lines", "N", "only the latest N lines", false},
    [OPTION_FRAMES] = {"-n", "--frames", "COUNT", "print so many frames", false},
    [OPTION_INTERVAL] = {"-i", "--interval", "TIME", "between frames (1s)", false},
    [OPTION_FOLLOW] = {"-f", "--follow", NULL, "go on until interrupted", false},
    [OPTION_HEX] = {"-x", "--hex", NULL, "show the bytes too", false},
    [OPTION_TIMEOUT] = {"-t", "--timeout", "TIME", "stop waiting after, say, 90s or 5m",
                        false},
    [OPTION_COUNT] = {"-c", "--count", "N", "so many characters", false},
    [OPTION_LEADER] = {NULL, "--leader", "N", "blank frames before the file", false},
    [OPTION_TRAILER] = {NULL, "--trailer", "N", "blank frames after it", false},
    [OPTION_WAIT] = {NULL, "--wait", "TIME", "for the first byte (60s)", false},
    [OPTION_QUIET] = {NULL, "--quiet", "TIME", "the pause that ends the tape (3s)",
                      false},
    [OPTION_FORCE] = {NULL, "--force", NULL, "replace the file if it exists", false},
    [OPTION_SINCE] = {NULL, "--since", "TIME",
                      "from, say, 2026-03-31, 14:05 or 10m ago", false},
    [OPTION_UNTIL] = {NULL, "--until", "TIME", "before that time", false},
    [OPTION_SEARCH] = {NULL, "--search", "TEXT", "only lines that contain it", false},
    [OPTION_INPUT] = {NULL, "--input", NULL, "the unread input, not the output", false},
};

const struct command commands[] = {
    {
        .name = "status",
        .synopsis = "[LINE]",
        .summary = "show lines and stations",
        .most_words = 1,
        .subject = "line",
        .show_result = status_show,
    },
    {
        .name = "top",
        .synopsis = "[LINE] [-n COUNT]",
        .summary = "watch lines and stations, live",
        .most_words = 1,
        .options = {[OPTION_FRAMES] = true, [OPTION_INTERVAL] = true},
        .run = top_run,
    },
    {
        .name = "send",
        .synopsis = "STATION TEXT...",
        .summary = "queue a line of text; - reads standard input",
        .least_words = 2,
        .most_words = ANY_WORDS,
        .subject = "station",
        .compose = send_compose,
    },
    {
        .name = "form",
        .synopsis = "STATION FILE [-t TIME]",
        .summary = "show a form, and print the operator's reply",
        .least_words = 2,
        .most_words = 2,
        .options = {[OPTION_TIMEOUT] = true},
        .subject = "station",
        .compose = form_compose,
        .show_result = form_show,
    },
    {
        .name = "history",
        .synopsis = "STATION [-n N] [-f]",
        .summary = "show, search or follow a transcript",
        .least_words = 1,
        .most_words = 1,
        .options = {[OPTION_LINES] = true,
                    [OPTION_FOLLOW] = true,
                    [OPTION_SINCE] = true,
                    [OPTION_UNTIL] = true,
                    [OPTION_SEARCH] = true},
        .subject = "station",
        .compose = traffic_compose_history,
        .parts = "history",
        .show_part = traffic_show_history,
    },
    {
        .name = "trace",
        .synopsis = "LINE [-f] [-x]",
        .summary = "show the latest characters on a line",
        .least_words = 1,
        .most_words = 1,
        .options = {[OPTION_FOLLOW] = true, [OPTION_HEX] = true},
        .subject = "line",
        .compose = traffic_compose_trace,
        .parts = "trace",
        .show_part = traffic_show_trace,
    },
    {
        .name = "queue",
        .synopsis = "STATION",
        .summary = "show undelivered output and unread input",
        .least_words = 1,
        .most_words = 1,
        .subject = "station",
        .show_result = queues_show,
    },
    {
        .name = "purge",
        .synopsis = "STATION [--input]",
        .summary = "discard the output, or the input",
        .least_words = 1,
        .most_words = 1,
        .options = {[OPTION_INPUT] = true},
        .subject = "station",
        .compose = queues_compose_purge,
        .show_result = queues_show_purged,
    },
    {
        .name = "who",
        .synopsis = "",
        .summary = "list the telnet clients",
        .show_result = people_show_clients,
    },
    {
        .name = "disconnect",
        .synopsis = "ID",
        .summary = "disconnect one of them",
        .least_words = 1,
        .most_words = 1,
        .compose = people_compose_disconnect,
        .show_result = people_show_disconnected,
    },
    {
        .name = "audit",
        .synopsis = "[-n N] [--since TIME]",
        .summary = "show logins, attaches and commands",
        .options = {[OPTION_LINES] = true, [OPTION_SINCE] = true},
        .compose = traffic_compose_history,
        .parts = "audit",
        .show_part = people_show_event,
    },
    {
        .name = "backup",
        .synopsis = "FILE [--force]",
        .summary = "copy the database",
        .least_words = 1,
        .most_words = 1,
        .options = {[OPTION_FORCE] = true},
        .compose = backup_compose,
        .show_result = backup_show,
        .keep_file = backup_keep,
    },
    {
        .name = "registers",
        .synopsis = "[LINE]",
        .summary = "show multiplexers and their terminals",
        .most_words = 1,
        .subject = "line",
        .show_result = registers_show,
    },
    {
        .name = "test",
        .synopsis = "LINE [-c N]",
        .summary = "test a line that ends in a loop-back plug",
        .least_words = 1,
        .most_words = 1,
        .options = {[OPTION_COUNT] = true},
        .subject = "line",
        .compose = loopback_compose,
        .show_result = loopback_show,
        .conclude = loopback_conclude,
    },
    {
        .name = "diagnose",
        .synopsis = "STATION ROUTINE",
        .summary = "run morning, compare, switch TEXT or confirm",
        .least_words = 2,
        .most_words = ANY_WORDS,
        .options = {[OPTION_TIMEOUT] = true},
        .subject = "station",
        .compose = diagnose_compose,
        .show_result = diagnose_show,
        .conclude = diagnose_conclude,
    },
    {
        .name = "punch",
        .synopsis = "STATION FILE",
        .summary = "punch a file on paper tape",
        .least_words = 2,
        .most_words = 2,
        .options = {[OPTION_LEADER] = true, [OPTION_TRAILER] = true},
        .subject = "station",
        .compose = reel_compose_send,
        .show_result = reel_show_sent,
    },
    {
        .name = "read-tape",
        .synopsis = "STATION FILE",
        .summary = "read a paper tape into a file",
        .least_words = 2,
        .most_words = 2,
        .options = {[OPTION_COUNT] = true,
                    [OPTION_WAIT] = true,
                    [OPTION_QUIET] = true,
                    [OPTION_FORCE] = true},
        .subject = "station",
        .compose = reel_compose_read,
        .show_result = reel_show_read,
        .keep_part = reel_keep,
        .conclude = reel_conclude_read,
    },
    {
        .name = "ipl",
        .synopsis = "STATION FILE",
        .summary = "send a 256-byte IPL record",
        .least_words = 2,
        .most_words = 2,
        .subject = "station",
        .compose = reel_compose_send,
        .show_result = reel_show_sent,
    },
    {
        .name = "enable",
        .synopsis = "[line|station] NAME",
        .summary = "put a line or station back in service",
        .least_words = 1,
        .most_words = 2,
        .compose = enable_compose,
        .show_result = enable_show,
    },
    {
        .name = "disable",
        .synopsis = "[line|station] NAME",
        .summary = "take it out of service, even across restarts",
        .least_words = 1,
        .most_words = 2,
        .compose = enable_compose,
        .show_result = enable_show,
    },
    {
        .name = "password",
        .synopsis = "",
        .summary = "make a password hash for a [user] section",
        .answer = hash_answer,
        .show_result = hash_show,
    },
    {
        .name = "reload",
        .synopsis = "",
        .summary = "put the configuration file in force afresh",
        .show_result = reload_show,
        .conclude = reload_conclude,
    },
    {
        .name = "ports",
        .synopsis = "",
        .summary = "list serial ports and their limits",
        .answer = ports_list,
        .show_result = ports_show,
    },
    {0},
};

const struct command *command_find(const char *name, struct error *error)
{
    struct nearest nearest = {.word = name};

    for (const struct command *command = commands; command->name != NULL; command++) {
        if (strcmp(name, command->name) == 0)
            return command;
        nearest_offer(&nearest, command->name);
    }
    error_set(error, "unknown command \"%.64s\"; did you mean \"%s\"?", name,
              nearest.best);
    return NULL;
}

static void print_entry(const char *name, const char *arguments, const char *summary)
{
    enum {
        WIDTH = 28
    };

    printf("  %s %-*s %s\n", name, WIDTH - (int)strlen(name), arguments, summary);
}

static void print_options(const struct command *command)
{
    puts("\nOptions:");
    for (size_t kind = 0; kind < OPTION_KINDS; kind++) {
        const struct option_row *row = &option_rows[kind];
        char names[32];

        if (!row->general && (command == NULL || !command->options[kind]))
            continue;
        snprintf(names, sizeof names, "%s%s %s",
                 row->letter != NULL ? row->letter : "  ",
                 row->letter != NULL ? "," : " ", row->name);
        print_entry(names, row->value != NULL ? row->value : "", row->summary);
    }
}

void command_help(const struct command *command)
{
    printf("usage: fepctl [-s SOCKET] %s %s [--json]\n\n",
           command != NULL ? command->name : "COMMAND",
           command != NULL ? command->synopsis : "...");
    for (const struct command *row = commands; row->name != NULL; row++)
        if (command == NULL || command == row)
            print_entry(row->name, row->synopsis, row->summary);
    print_options(command);
    puts("\nWithout -s, the socket is $FEPD_CONTROL, or else " DEFAULT_CONTROL ".\n"
         "Exit status: 0 done, 1 refused or failed, 2 bad usage. See fepctl(8).");
}
