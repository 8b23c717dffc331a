/* The TLS keys of [fepd], taken together. Private to this folder. */
#ifndef CONFIG_TLS_H
#define CONFIG_TLS_H

#include "config/reader.h"

/* Loads the certificate and key, to report now what would fail later. */
void config_check_tls(struct reader *reader, const struct section *section);

#endif
