/*
 * The configuration, telnet and the control socket, each input in a new scratch folder.
 * A fuzzed configuration is only read. The one that is served has no network ports: two
 * lines are down, one is up on a pty of ours, and its host is a pty that nobody opens.
 */
#include <dirent.h>
#include <errno.h>
#include <event2/event.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/un.h>
#include <unistd.h>

#include "access/access.h"
#include "admin/control.h"
#include "fuzz/targets.h"
#include "host/link/kinds.h"
#include "io/loop.h"
#include "io/stream.h"
#include "menu/menu.h"
#include "telnet/clients.h"

enum {
    PATH_SIZE = sizeof((struct sockaddr_un *)NULL)->sun_path,
    NEXT_CALLER = 0x1E,    /* in a telnet input: what follows is another's */
    LONGEST_INPUT = 16384, /* which a socket holds */
};

struct daemon {
    char folder[PATH_SIZE];
    struct config *config;
    struct registry registry;
    struct switchboard *board;
    struct control *control;
    int terminal; /* the far end of line c */
};

static void make_folder(char folder[PATH_SIZE])
{
    const char *parent = getenv("TMPDIR");

    snprintf(folder, PATH_SIZE, "%s/fepd-fuzz-XXXXXX",
             parent != NULL ? parent : "/tmp");
    require(mkdtemp(folder) != NULL);
}

static void remove_folder(const char *folder)
{
    DIR *entries = opendir(folder);

    require(entries != NULL);
    for (const struct dirent *entry; (entry = readdir(entries)) != NULL;)
        unlinkat(dirfd(entries), entry->d_name, 0);
    closedir(entries);
    require(rmdir(folder) == 0);
}

/* A file is either accepted, or refused with a cause. */
static struct config *load(const char *folder, const uint8_t *bytes, size_t length)
{
    struct buffer path = {0};
    struct buffer mistakes = {0};

    buffer_printf(&path, "%s/fepd.conf", folder);
    FILE *file = fopen(buffer_text(&path), "w");
    require(file != NULL);
    require(fwrite(bytes, 1, length, file) == length);
    require(fclose(file) == 0);
    struct config *config = config_load(buffer_text(&path), &mistakes);
    require((config == NULL) == (mistakes.length > 0));
    buffer_free(&path);
    buffer_free(&mistakes);
    return config;
}

void fuzz_config(struct script *script)
{
    char folder[PATH_SIZE];

    make_folder(folder);
    config_free(load(folder, script->bytes, script->length));
    remove_folder(folder);
}

static int open_terminal(void)
{
    const int fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);

    require(fd >= 0 && grantpt(fd) == 0 && unlockpt(fd) == 0);
    return fd;
}

static void bring_up(struct line *line)
{
    line_start(line);
    while (strcmp(line_status(line).state, "up") != 0)
        loop_run_once();
}

static void start(struct daemon *daemon)
{
    const char *folder = daemon->folder;
    struct buffer text = {0};
    struct error error;

    make_folder(daemon->folder);
    daemon->terminal = open_terminal();
    buffer_printf(&text,
                  "[fepd]\ndatabase = %s/db\ncontrol = %s/control\n"
                  "[line a]\nterminal = 2741\ndevice = %s/a\n"
                  "[line b]\nterminal = td820\naddress = 1A\ndevice = %s/b\n"
                  "[line c]\nterminal = tty\ndevice = %s\npace = no\n"
                  "[host h]\npty = %s/h\ncallable = yes\n",
                  folder, folder, folder, folder, ptsname(daemon->terminal), folder);
    daemon->config = load(folder, buffer_bytes(&text), text.length);
    buffer_free(&text);
    require(daemon->config != NULL);
    loop_init();
    require(registry_open(&daemon->registry, daemon->config, &error));
    require(links_prepare(daemon->config, &error));
    access_start(daemon->config, daemon->registry.journal);
    daemon->board = switchboard_open(&daemon->registry, menu_start);
    daemon->control =
        control_open(daemon->config->control, &daemon->registry, daemon->board, &error);
    require(daemon->control != NULL);
    bring_up(registry_line(&daemon->registry, "c", &error));
}

static void stop(struct daemon *daemon)
{
    switchboard_close(daemon->board);
    require(registry_stop(&daemon->registry));
    control_close(daemon->control);
    access_finish();
    links_finish();
    registry_close(&daemon->registry);
    streams_abandon();
    loop_free();
    config_free(daemon->config);
    close(daemon->terminal);
    remove_folder(daemon->folder);
}

/* Discards what has come; false once the daemon has hung up. */
static bool is_connected(int fd)
{
    char block[4096];
    ssize_t count;

    do
        count = read(fd, block, sizeof block);
    while (count > 0);
    return count < 0 && errno == EAGAIN;
}

/* The daemon may have hung up already, which is no fault. */
static void say(int fd, const uint8_t *bytes, size_t length)
{
    if (send(fd, bytes, length, MSG_NOSIGNAL) < 0 && errno == ENOTSOCK)
        require(write(fd, bytes, length) >= 0 || errno == EAGAIN || errno == EIO);
    event_base_loop(loop_base(), EVLOOP_NONBLOCK);
    is_connected(fd);
}

/* The input is what one client sends, and it must then be let go. */
void fuzz_control(struct script *script)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    struct daemon daemon;

    require(fd >= 0);
    start(&daemon);
    snprintf(address.sun_path, sizeof address.sun_path, "%s", daemon.config->control);
    require(connect(fd, (const struct sockaddr *)&address, sizeof address) == 0);
    say(fd, script->bytes, LESSER(script->length, LONGEST_INPUT));
    shutdown(fd, SHUT_WR);
    while (is_connected(fd))
        loop_run_once();
    close(fd);
    stop(&daemon);
}

static int call(struct daemon *daemon, struct clients *clients, bool direct)
{
    struct caller caller = {.name = "a fuzzer"};
    struct error error;
    int fds[2];

    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, fds) == 0);
    caller.fd = fds[0];
    if (direct)
        clients_open_direct(clients, &caller,
                            registry_session(&daemon->registry, "c", &error), false);
    else
        clients_open(clients, &caller, &daemon->registry);
    return fds[1];
}

/* Two clients at the prompt, one on a station's own port, and its terminal take turns.
 */
void fuzz_telnet(struct script *script)
{
    struct clients clients = {0};
    struct daemon daemon;

    start(&daemon);
    const int fds[] = {call(&daemon, &clients, false), call(&daemon, &clients, false),
                       call(&daemon, &clients, true), dup(daemon.terminal)};

    for (size_t turn = 0; script->length > 0; turn++) {
        const uint8_t *bytes = script->bytes;
        size_t length = 0;

        while (script->length > 0 && script_byte(script) != NEXT_CALLER)
            length++;
        say(fds[turn % COUNT(fds)], bytes, length);
    }
    clients_close(&clients, "the input has ended");
    for (size_t i = 0; i < COUNT(fds); i++)
        close(fds[i]);
    stop(&daemon);
}
