#include "discipline/retry.h"

const struct setting retry_settings[] = {
    {"timeout", SETTING_DURATION, offsetof(struct retry_options, timeout), "3s",
     .least = MILLISECOND, .most = HOUR},
    {"retries", SETTING_NUMBER, offsetof(struct retry_options, retries), "3",
     .least = 0, .most = 100},
    {0},
};

const char retry_rejected[] = "the terminal rejects every message";
const char retry_unanswered[] = "the terminal does not answer";

bool retry_take(const struct retry_options *options, int *tries)
{
    if (*tries >= options->retries)
        return false;
    ++*tries;
    return true;
}
