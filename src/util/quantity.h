/* Speeds and durations, as people write them. Messages name `key`. */
#ifndef UTIL_QUANTITY_H
#define UTIL_QUANTITY_H

#include "util/error.h"
#include "util/usec.h"

/* In bit/s: 9600, 134,5, 9600 baud, 19.2k. */
bool quantity_speed(const char *key, const char *text, double *speed,
                    struct error *error);
/* 200ms, 3 s, 6 months. */
bool quantity_duration(const char *key, const char *text, usec least, usec most,
                       usec *duration, struct error *error);

/* Whether a value is valid but was probably meant otherwise; `warning` says how. */
bool quantity_doubt_speed(const char *key, const char *text, struct error *warning);
bool quantity_doubt_age(const char *key, const char *text, struct error *warning);

#endif
