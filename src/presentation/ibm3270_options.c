#include "presentation/ibm3270_options.h"

static const char *const models[] = {"1", "2", NULL};

const struct setting ibm3270_settings[] = {
    {"model", SETTING_CHOICE, offsetof(struct ibm3270_options, model), "2",
     .choices = models},
    {0},
};

void ibm3270_profile(const struct ibm3270_options *options, struct profile *profile)
{
    const bool is_small = options->model == IBM3270_MODEL_1;

    *profile = (struct profile){
        .term = "dumb",
        .rows = is_small ? 12 : 24,
        .columns = is_small ? 40 : 80,
        .traffic = TRAFFIC_LINES,
        .shows_own_typing = true,
        .has_records = true,
    };
}
