#include "host/console.h"

#include "config/lookup.h"

void console_bind(struct console *console, struct line *line, struct session *session)
{
    console->line = line;
    console->session = session;
    console->readers = session_readers(session);
    console->storage = console->readers->storage;
    console->station = session_station(session);
    console->records = line_config(line)->settings.discipline->records;
    console->profile = config_profile(&line_config(line)->settings,
                                      &session_config(session)->settings);
}

const char *console_name(const struct console *console)
{
    return session_config(console->session)->name;
}

void console_print(struct console *console, const char *text, size_t length)
{
    if (length > 0)
        console->mid_line = text[length - 1] != '\n';
    session_write(console->session, ORIGIN_HOST, text, length);
}

void console_announce(struct console *console, const char *host, const char *news)
{
    struct buffer text = {0};

    if (console->profile.traffic == TRAFFIC_BYTES)
        return;
    buffer_printf(&text, "%s%s %s\n", console->mid_line ? "\n" : "", host, news);
    console_print(console, buffer_text(&text), text.length);
    buffer_free(&text);
}
