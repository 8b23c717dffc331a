#ifndef UTIL_MACROS_H
#define UTIL_MACROS_H

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))

#define PRINTF_LIKE(spec, first) __attribute__((format(printf, spec, first)))

#endif
