/* A 3270 station's settings. */
#ifndef TERMINAL_IBM3270_OPTIONS_H
#define TERMINAL_IBM3270_OPTIONS_H

#include "util/setting.h"

enum ibm3270_model {
    IBM3270_MODEL_1, /* 12 rows of 40 */
    IBM3270_MODEL_2, /* 24 rows of 80 */
};

struct ibm3270_options {
    enum ibm3270_model model;
};

extern const struct setting ibm3270_settings[];

int ibm3270_rows(const struct ibm3270_options *options);
int ibm3270_columns(const struct ibm3270_options *options);

#endif
