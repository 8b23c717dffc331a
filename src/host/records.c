/* What passes between a TN3270 host and a 3270. */
#include <strings.h>

#include "code/ebcdic.h"
#include "host/router.h"
#include "terminal/ibm3270/stream.h"

bool records_are_spoken(const struct router *router)
{
    return router->call.host != NULL && router->call.host->kind == HOST_TN3270;
}

static void queue_command(void *context, const uint8_t *bytes, size_t length)
{
    struct router *router = context;

    session_write(router->session, ORIGIN_RECORD, (const char *)bytes, length);
    router->call.has_painted = true;
    router->mid_line = false;
}

/* A 3271 cannot answer a query, so we do. */
void records_output(struct router *router, const uint8_t *record, size_t length)
{
    struct buffer reply = {0};

    if (!ibm3270_unwrap(record, length, queue_command, router))
        return;
    ibm3270_query_reply(router->profile.rows, router->profile.columns, &reply);
    link_write(router->call.link, buffer_text(&reply), reply.length);
    buffer_free(&reply);
}

void records_ask_repaint(struct router *router)
{
    static const char clear[] = {IBM3270_AID_CLEAR};

    if (records_are_spoken(router) && router->call.connected)
        link_write(router->call.link, clear, sizeof clear);
}

/* A line was typed on our own screen, so the host's has been lost. */
void records_input(struct router *router, const struct message *message)
{
    if (message->origin == ORIGIN_RECORD)
        link_write(router->call.link, message->text, message->length);
    else
        records_ask_repaint(router);
}

bool records_hold_word(const char *text, size_t length, const char *word)
{
    const uint8_t *record = (const uint8_t *)text;
    struct buffer field = {0};
    bool found = false;

    if (record[0] != IBM3270_AID_ENTER)
        return false;
    for (size_t at = IBM3270_READ_HEADING; at < length && !found;) {
        struct ibm3270_order order;

        at += ibm3270_order_parse(record + at, length - at, &order);
        if (order.kind == IBM3270_DATA && order.code > EBCDIC_SPACE)
            ibm3270_add_character(&field, order.code);
        if (order.kind != IBM3270_DATA || at == length) {
            found = strcasecmp(buffer_text(&field), word) == 0;
            buffer_clear(&field);
        }
    }
    buffer_free(&field);
    return found;
}
