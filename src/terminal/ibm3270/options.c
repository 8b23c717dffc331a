#include "terminal/ibm3270/options.h"

static const char *const models[] = {"1", "2", NULL};

const struct setting ibm3270_settings[] = {
    {"model", SETTING_CHOICE, offsetof(struct ibm3270_options, model), "2",
     .choices = models},
    {0},
};

int ibm3270_rows(const struct ibm3270_options *options)
{
    return options->model == IBM3270_MODEL_1 ? 12 : 24;
}

int ibm3270_columns(const struct ibm3270_options *options)
{
    return options->model == IBM3270_MODEL_1 ? 40 : 80;
}
