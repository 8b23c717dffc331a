#include "fepd/service.h"

#include <event2/event.h>
#include <signal.h>
#include <string.h>

#include "access/access.h"
#include "admin/control.h"
#include "admin/metrics.h"
#include "fepd/drain.h"
#include "fepd/reload.h"
#include "host/link.h"
#include "host/switchboard.h"
#include "io/activation.h"
#include "io/descriptors.h"
#include "io/dialer.h"
#include "io/log.h"
#include "io/loop.h"
#include "io/notify.h"
#include "io/stream.h"
#include "menu/menu.h"
#include "telnet/server.h"
#include "util/alloc.h"

static void on_stop_signal(evutil_socket_t number, short what, void *context)
{
    (void)what;
    (void)context;
    log_info("stopping: %s", strsignal(number));
    loop_stop();
}

static void on_reload_signal(evutil_socket_t number, short what, void *context)
{
    (void)number;
    (void)what;
    reload_ask(context, NULL);
}

static struct event *catch_signal(int number, event_callback_fn caught, void *context)
{
    struct event *event = xcheck(evsignal_new(loop_base(), number, caught, context));

    evsignal_add(event, NULL);
    return event;
}

static void prepare_process(void)
{
    log_start();
    descriptors_raise_limit();
    /* A file that may grow no further is a full disk, which the store survives. */
    signal(SIGXFSZ, SIG_IGN);
}

static void announce(void *context)
{
    const struct registry *registry = context;

    log_info("version %s is ready, with %zu line%s", PACKAGE_VERSION,
             registry->line_count, registry->line_count == 1 ? "" : "s");
    activation_report_unused();
    notify_ready();
}

/* Lines open from the loop, and the daemon is not ready until each has tried. */
static void run(struct registry *registry)
{
    struct timer *announcement = timer_new(announce, registry);

    timer_soon(announcement);
    loop_run();
    timer_free(announcement);
}

static bool serve(struct reloader *reloader)
{
    const struct config *config = reloader->config; /* until the first reload */
    struct registry registry;
    struct error error;

    if (!registry_open(&registry, config, &error)) {
        log_error("%s", error.text);
        return false;
    }
    access_start(config, registry.journal);
    struct switchboard *board = switchboard_open(&registry, menu_start);
    struct control *control = control_open(config->control, &registry, board, &error);
    struct telnet_server *telnet =
        control != NULL ? telnet_server_open(config, &registry, &error) : NULL;
    struct metrics *metrics = metrics_new(&registry);
    const bool ready = telnet != NULL &&
                       metrics_move(metrics, &config->metrics, &error) &&
                       links_prepare(config, &error);

    if (ready) {
        control_set_clients(control, telnet_server_clients(telnet));
        reloader->registry = &registry;
        reloader->board = board;
        reloader->telnet = telnet;
        reloader->metrics = metrics;
        control_on_reload(reload_ask, reloader);
        registry_start(&registry);
        run(&registry);
        reloader->registry = NULL;
        notify_stopping();
        drain_run(&registry);
    } else {
        log_error("%s", error.text);
    }
    control_stop(control);
    metrics_free(metrics);
    if (telnet != NULL)
        telnet_server_close(telnet);
    /* Before the lines go down, which would hang up and drop what is stored. */
    switchboard_close(board);
    links_finish();
    const bool stored = registry_stop(&registry);
    control_close(control);
    access_finish();
    registry_close(&registry);
    return ready && stored;
}

bool service_run(const char *path, struct config *config)
{
    struct reloader reloader = {.path = path, .config = config};

    prepare_process();
    reload_warn_of_exposure(&reloader);
    loop_init();
    struct event *terminate = catch_signal(SIGTERM, on_stop_signal, NULL);
    struct event *interrupt = catch_signal(SIGINT, on_stop_signal, NULL);
    struct event *hang_up = catch_signal(SIGHUP, on_reload_signal, &reloader);

    const bool served = serve(&reloader);

    event_free(terminate);
    event_free(interrupt);
    event_free(hang_up);
    streams_abandon();
    dialers_free();
    loop_free();
    config_free(reloader.config);
    return served;
}
