/* The JSON values that replies are made of. */
#ifndef ADMIN_REPLY_H
#define ADMIN_REPLY_H

#include <jansson.h>

#include "store/store.h"

/* JSON holds only UTF-8, so any other byte becomes U+FFFD. */
json_t *reply_bytes(const char *bytes, size_t length);
/* The same; NULL gives null. */
json_t *reply_string(const char *text);
/* Something said on a line: its time, direction and text. */
json_t *reply_traffic(usec time, enum direction direction, const char *text,
                      size_t length);

void reply_set_string(json_t *object, const char *key, const char *text);
/* The same, as a callback. */
void reply_put_string(void *object, const char *key, const char *text);
void reply_set_count(json_t *object, const char *key, uint64_t count);

#endif
