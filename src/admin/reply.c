#include "admin/reply.h"

#include <string.h>

#include "util/alloc.h"
#include "util/utf8.h"

json_t *reply_bytes(const char *bytes, size_t length)
{
    struct buffer text = {0};

    for (size_t at = 0; at < length;) {
        uint32_t character;

        at += utf8_next(bytes + at, length - at, &character);
        utf8_add(&text, character);
    }
    json_t *string = xcheck(json_stringn(buffer_text(&text), text.length));
    buffer_free(&text);
    return string;
}

json_t *reply_string(const char *text)
{
    return text != NULL ? reply_bytes(text, strlen(text)) : json_null();
}

json_t *reply_traffic(usec time, enum direction direction, const char *text,
                      size_t length)
{
    return xcheck(json_pack("{sI ss so}", "time", (json_int_t)time, "direction",
                            direction == DIRECTION_IN ? "in" : "out", "text",
                            reply_bytes(text, length)));
}

void reply_set_string(json_t *object, const char *key, const char *text)
{
    json_object_set_new(object, key, reply_string(text));
}

void reply_put_string(void *object, const char *key, const char *text)
{
    reply_set_string(object, key, text);
}

void reply_set_count(json_t *object, const char *key, uint64_t count)
{
    json_object_set_new(object, key, json_integer((json_int_t)count));
}
