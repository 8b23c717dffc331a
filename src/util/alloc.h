/*
 * Allocation that cannot fail. Every queue is bounded, so running out of memory is
 * not something that input can cause: the program says so and aborts.
 */
#ifndef UTIL_ALLOC_H
#define UTIL_ALLOC_H

#include <stdarg.h>
#include <stddef.h>

#include "util/macros.h"

#define NEVER_NULL __attribute__((returns_nonnull))

void *xcalloc(size_t count, size_t size) NEVER_NULL;
void *xrealloc(void *memory, size_t count, size_t size) NEVER_NULL;
char *xstrdup(const char *text) NEVER_NULL;
/* A copy of `length` bytes, with a NUL after them. */
char *xmemdup(const void *bytes, size_t length) NEVER_NULL;
char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2) NEVER_NULL;
char *xvasprintf(const char *format, va_list arguments) PRINTF_LIKE(1, 0) NEVER_NULL;
/* For a library's constructor that fails only for want of memory. */
void *xcheck(void *memory) NEVER_NULL;

#endif
