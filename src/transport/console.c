#include "transport/console.h"

#include <ctype.h>
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "transport/sysfs.h"
#include "util/alloc.h"

/* systemd keeps this link while a unit runs. The packaged daemon can see it, though it
 * cannot see other users' processes. */
static bool is_running(const char *service, const char *tty)
{
    char *link = xasprintf("%s/run/systemd/units/invocation:%s@%s.service",
                           sysfs_root(), service, tty);
    struct stat status;
    const bool running = lstat(link, &status) == 0;

    free(link);
    return running;
}

/* A process's stat reads "PID (NAME) STATE PARENT GROUP SESSION TTY ...". */
static bool check_process(const char *pid, dev_t device, struct error *error)
{
    const struct sysfs_line line = sysfs_read("/proc/%s/stat", pid);
    const char *name = strchr(line.text, '(');
    const char *end = strrchr(line.text, ')');
    long fields[4];

    if (name == NULL || end == NULL || end < name || strlen(end) < sizeof ") S")
        return true;
    const char *next = end + strlen(") S");
    for (size_t i = 0; i < COUNT(fields); i++) {
        char *after;

        fields[i] = strtol(next, &after, 10);
        next = after;
    }
    const bool leads_session = fields[2] == strtol(pid, NULL, 10);

    if (!leads_session || (dev_t)fields[3] != device)
        return true;
    return error_set(
        error,
        "%.*s has the port as its terminal, and would take some of the "
        "typing; run \"sudo kill -HUP %s\", and disable whatever starts it",
        (int)(end - name - 1), name + 1, pid);
}

static bool check_processes(const char *tty, struct error *error)
{
    const struct sysfs_line numbers = sysfs_read("/sys/class/tty/%s/dev", tty);
    const char *colon = strchr(numbers.text, ':');

    if (colon == NULL)
        return true;
    const dev_t device = makedev((unsigned)strtoul(numbers.text, NULL, 10),
                                 (unsigned)strtoul(colon + 1, NULL, 10));
    char *path = xasprintf("%s/proc", sysfs_root());
    DIR *processes = opendir(path);
    bool unused = true;

    free(path);
    if (processes == NULL)
        return true;
    for (const struct dirent *entry; unused && (entry = readdir(processes)) != NULL;)
        if (isdigit((unsigned char)entry->d_name[0]))
            unused = check_process(entry->d_name, device, error);
    closedir(processes);
    return unused;
}

bool console_check_getty(const char *tty, struct error *error)
{
    static const char *const services[] = {"serial-getty", "getty"};

    for (size_t i = 0; i < COUNT(services); i++)
        if (is_running(services[i], tty))
            return error_set(error,
                             "a getty is on the port, and would take some of the "
                             "typing; run \"sudo systemctl mask --now %s@%s.service\"",
                             services[i], tty);
    return check_processes(tty, error);
}

static bool is_console(const char *tty)
{
    struct sysfs_line active = sysfs_read("/sys/class/tty/console/active");
    char *rest = active.text;

    while (rest != NULL)
        if (strcmp(strsep(&rest, " "), tty) == 0)
            return true;
    return false;
}

bool console_check_kernel(const char *tty, struct error *error)
{
    if (!is_console(tty))
        return true;
    const struct sysfs_line model = sysfs_read("/proc/device-tree/model");

    if (strstr(model.text, "Raspberry Pi") != NULL)
        error_set(error, "run \"sudo raspi-config nonint do_serial_cons 1\"");
    else
        error_set(error,
                  "take console=%s out of /etc/default/grub, run \"sudo update-grub\"",
                  tty);
    return error_set(error,
                     "%s is the kernel's console, so its messages will reach the "
                     "terminal; %s and reboot, and until then \"sudo dmesg -D\"",
                     tty, error->text);
}
