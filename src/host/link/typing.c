#include "host/link/typing.h"

static void add_key(const struct host_config *host, uint8_t key, struct buffer *bytes)
{
    static const char *const enters[] = {
        [ENTER_CR] = "\r", [ENTER_LF] = "\n", [ENTER_CRLF] = "\r\n"};

    if (key == '\n')
        buffer_add_text(bytes, enters[host->enter]);
    else
        buffer_add_byte(bytes, key);
}

/* As Unix did for the Teletype: A is a, \A is A, and \\ is a backslash. */
static void add_folded(struct link_typing *typing, const struct host_config *host,
                       uint8_t key, struct buffer *bytes)
{
    const bool is_capital = key >= 'A' && key <= 'Z';
    const bool is_quoted = typing->after_backslash;

    typing->after_backslash = key == '\\' && !is_quoted;
    if (is_quoted && !is_capital && key != '\\')
        add_key(host, '\\', bytes);
    if (!typing->after_backslash)
        add_key(host, is_capital && !is_quoted ? (uint8_t)(key - 'A' + 'a') : key,
                bytes);
}

void link_typing_add(struct link_typing *typing, const struct link_request *request,
                     const char *text, size_t length, struct buffer *bytes)
{
    const struct host_config *host = request->host;

    if (request->profile.traffic == TRAFFIC_BYTES || host->kind == HOST_TN3270)
        buffer_add(bytes, text, length);
    else if (request->profile.capitals_only && host->fold_case)
        for (size_t i = 0; i < length; i++)
            add_folded(typing, host, (uint8_t)text[i], bytes);
    else
        for (size_t i = 0; i < length; i++)
            add_key(host, (uint8_t)text[i], bytes);
}
