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
#include "util/alloc.h"

/* The 8250 driver makes ttys for UARTs that are not there, and gives them type 0. */
static bool is_vacant(const char *root, const char *tty)
{
    char *path = xasprintf("%s/sys/class/tty/%s/type", root, tty);
    FILE *file = fopen(path, "re");

    free(path);
    if (file == NULL)
        return false;
    const bool vacant = getc(file) == '0';
    fclose(file);
    return vacant;
}

static bool leads_to(const char *link, const char *tty)
{
    char target[PATH_MAX] = "";

    return readlink(link, target, sizeof target - 1) > 0 &&
           strcmp(basename(target), tty) == 0;
}

/* by-id sorts first, and is the better name. */
static json_t *stable_names(const char *root, const char *tty)
{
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
    if (adapter->breaks == ADAPTER_HIDES_BREAKS)
        json_array_append_new(limits, json_string("does not report a break"));
    if (adapter->breaks == ADAPTER_MAY_REPORT_BREAKS)
        json_array_append_new(limits, json_string("may not report a break"));
    if (adapter->doubt != NULL)
        json_array_append_new(limits, json_string(adapter->doubt));
    return limits;
}

static json_t *describe(const char *root, const char *tty, const char *driver)
{
    const struct adapter *adapter = adapter_find(driver);

    return json_pack("{s:s+, s:o, s:s, s:s?, s:o?}", "device", "/dev/", tty, "names",
                     stable_names(root, tty), "driver", driver, "chip",
                     adapter != NULL ? adapter->chip : NULL, "limits",
                     adapter != NULL ? limits_of(adapter) : NULL);
}

/* Consoles and ptys are ttys too, but have no driver. */
static void add_if_port(json_t *ports, const char *root, const char *tty)
{
    char *driver = adapter_driver(root, tty);

    if (driver != NULL && !is_vacant(root, tty))
        json_array_append_new(ports, describe(root, tty, driver));
    free(driver);
}

static json_t *list_ports(struct error *error)
{
    const char *given = getenv("FEPD_SYSROOT");
    const char *root = given != NULL ? given : "";
    char *folder = xasprintf("%s/sys/class/tty", root);
    struct dirent **ttys;
    const int count = scandir(folder, &ttys, NULL, versionsort);

    if (count < 0) {
        error_set(error, "cannot read %s: %s", folder, strerror(errno));
        free(folder);
        return NULL;
    }
    json_t *ports = json_array();
    for (int i = 0; i < count; i++) {
        add_if_port(ports, root, ttys[i]->d_name);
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
