/* The daemon's state in Prometheus's text exposition format, version 0.0.4. */
#ifndef ADMIN_METRICS_TEXT_H
#define ADMIN_METRICS_TEXT_H

#include "line/registry.h"

void metrics_text(const struct registry *registry, struct buffer *page);

#endif
