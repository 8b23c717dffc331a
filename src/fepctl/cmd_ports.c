/* fepctl ports: this machine's serial ports, from sysfs. Opening a port would raise DTR
 * and could start a terminal's motor, so none is opened. */
#include <dirent.h>
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fepctl/command.h"
#include "fepctl/print.h"
#include "transport/adapters.h"
#include "transport/console.h"
#include "transport/sysfs.h"
#include "util/alloc.h"

/* The 8250 driver makes ttys for UARTs that are not there, and gives them type 0. */
static bool is_vacant(const char *tty)
{
    const struct sysfs_line type = sysfs_read("/sys/class/tty/%s/type", tty);

    return type.text[0] == '0';
}

static bool leads_to(const char *link, const char *tty)
{
    char target[PATH_MAX] = "";

    return readlink(link, target, sizeof target - 1) > 0 &&
           strcmp(basename(target), tty) == 0;
}

/* by-id sorts first, and is the better name. */
static json_t *stable_names(const char *tty)
{
    const char *root = sysfs_root();
    char *pattern = xasprintf("%s/dev/serial/by-*/*", root);
    json_t *names = json_array();
    glob_t links = {0};

    if (glob(pattern, 0, NULL, &links) == 0)
        for (size_t i = 0; i < links.gl_pathc; i++)
            if (leads_to(links.gl_pathv[i], tty))
                json_array_append_new(names,
                                      json_string(links.gl_pathv[i] + strlen(root)));
    globfree(&links);
    free(pattern);
    return names;
}

static json_t *limits_of(const struct adapter *adapter)
{
    json_t *limits = json_array();

    if (adapter->least_speed > 0)
        json_array_append_new(
            limits, json_sprintf("nothing under %d baud", adapter->least_speed));
    if (adapter->least_bits > 5)
        json_array_append_new(limits, json_sprintf("no characters of under %d bits",
                                                   adapter->least_bits));
    if (adapter->has_one_stop_bit)
        json_array_append_new(limits, json_string("only one stop bit"));
    if (adapter->breaks == ADAPTER_HIDES_BREAKS)
        json_array_append_new(limits, json_string("does not report a break"));
    if (adapter->breaks == ADAPTER_MAY_REPORT_BREAKS)
        json_array_append_new(limits, json_string("may not report a break"));
    for (size_t i = 0; i < COUNT(adapter->quirks) && adapter->quirks[i] != NULL; i++)
        json_array_append_new(limits, json_string(adapter->quirks[i]));
    return limits;
}

static json_t *conflicts_of(const char *tty)
{
    json_t *conflicts = json_array();
    struct error conflict;

    if (!console_check_getty(tty, &conflict))
        json_array_append_new(conflicts, json_string(conflict.text));
    if (!console_check_kernel(tty, &conflict))
        json_array_append_new(conflicts, json_string(conflict.text));
    return conflicts;
}

static json_t *describe(const char *tty, const char *driver)
{
    struct adapter adapter;
    const bool known = adapter_describe(tty, &adapter);

    return json_pack(
        "{s:s+, s:o, s:s, s:s?, s:o?, s:o}", "device", "/dev/", tty, "names",
        stable_names(tty), "driver", driver, "chip", known ? adapter.chip : NULL,
        "limits", known ? limits_of(&adapter) : NULL, "conflicts", conflicts_of(tty));
}

/* Consoles and ptys are ttys too, but have no driver. */
static void add_if_port(json_t *ports, const char *tty)
{
    char *driver = adapter_driver(tty);

    if (driver != NULL && !is_vacant(tty))
        json_array_append_new(ports, describe(tty, driver));
    free(driver);
}

static json_t *list_ports(struct error *error)
{
    char *folder = xasprintf("%s/sys/class/tty", sysfs_root());
    struct dirent **ttys;
    const int count = scandir(folder, &ttys, NULL, versionsort);

    if (count < 0) {
        error_set(error, "cannot read %s: %s", folder, strerror(errno));
        free(folder);
        return NULL;
    }
    json_t *ports = json_array();
    for (int i = 0; i < count; i++) {
        add_if_port(ports, ttys[i]->d_name);
        free(ttys[i]);
    }
    free(ttys);
    free(folder);
    return json_pack("{s:o}", "ports", ports);
}

static void show_each(const char *label, const json_t *values)
{
    for (size_t i = 0; i < json_array_size(values); i++)
        print_line(stdout, "  %-6s %s", label,
                   json_string_value(json_array_get(values, i)));
}

static void show_port(const json_t *port)
{
    const char *chip = print_member(port, "chip");
    const json_t *limits = json_object_get(port, "limits");

    print_line(stdout, "%s: %s, driver %s%s", print_member(port, "device"),
               chip != NULL ? chip : "unknown chip", print_member(port, "driver"),
               chip != NULL && json_array_size(limits) == 0 ? ", no known limits" : "");
    show_each("name", json_object_get(port, "names"));
    show_each("limit", limits);
    show_each("in use", json_object_get(port, "conflicts"));
}

static void show_result(const struct args *args, const json_t *result)
{
    const json_t *ports = json_object_get(result, "ports");

    (void)args;
    if (json_array_size(ports) == 0)
        puts("There are no serial ports.");
    for (size_t i = 0; i < json_array_size(ports); i++)
        show_port(json_array_get(ports, i));
}

const struct command ports_command = {
    .name = "ports",
    .synopsis = "",
    .summary = "list serial ports and their limits",
    .answer = list_ports,
    .show_result = show_result,
};
