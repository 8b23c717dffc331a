/* fepctl test: the report on a line that ends in a loop-back plug. */
#include "fepctl/command.h"
#include "fepctl/print.h"
#include "job/wrap.h"

static enum outcome compose(const struct args *args, json_t *request,
                            struct error *error)
{
    return args_put_number(args, OPTION_COUNT, 1, WRAP_COUNT_LIMIT, request, error)
               ? OUTCOME_DONE
               : OUTCOME_USAGE;
}

static void show_data(const json_t *result)
{
    const json_t *faults = json_object_get(result, "faults");
    const long long values = print_count(result, "values");
    const long long possible = print_count(result, "possible_values");

    printf("Sent     %lld characters, with %lld of the %lld values",
           print_count(result, "sent"), values, possible);
    if (values < possible)
        printf(" (--count %lld sends all)", possible);
    printf("\nErrors   %lld changed, %lld lost, %lld inserted, %lld framing, "
           "%lld breaks\n",
           print_count(faults, "changed"), print_count(faults, "lost"),
           print_count(faults, "inserted"), print_count(faults, "framing"),
           print_count(faults, "breaks"));
}

static void show_speed(const json_t *result)
{
    const json_t *verdict = json_object_get(result, "speed_ok");
    const double measured =
        json_number_value(json_object_get(result, "measured_speed"));

    printf("Speed    %.0f bit/s measured, %g set", measured,
           json_number_value(json_object_get(result, "speed")));
    if (json_is_null(verdict))
        puts("; not judged: no serial port sets the time");
    else
        puts(json_is_true(verdict) ? "" : "; the adapter is NOT running at that speed");
}

static const char *follows(const json_t *signals, const char *key)
{
    return json_is_true(json_object_get(signals, key)) ? "follows" : "does NOT follow";
}

static void show_signals(const json_t *result)
{
    const json_t *signals = json_object_get(result, "signals");

    if (json_is_object(signals))
        printf("Signals  DSR %s DTR, carrier %s DTR, CTS %s RTS\n",
               follows(signals, "dsr"), follows(signals, "carrier"),
               follows(signals, "cts"));
    else if (json_is_null(json_object_get(result, "speed_ok")))
        puts("Signals  skipped: this device has no modem signals");
    else
        puts("Signals  skipped: the line's modem or turnaround key controls them");
}

static void show_runs(const json_t *runs)
{
    static const char bar[] = "########################################";
    const long long full = sizeof bar - 1;
    const size_t size = json_array_size(runs);
    long long most = 1;

    for (size_t i = 0; i < size; i++)
        most = GREATER(most, print_count(json_array_get(runs, i), "count"));
    puts("\nError-free runs, by length in bits:");
    for (size_t i = 0; i < size; i++) {
        const json_t *run = json_array_get(runs, i);
        const long long count = print_count(run, "count");

        printf("%7lld+ |", print_count(run, "bits"));
        if (count > 0)
            printf("%.*s %lld", (int)((count * full + most - 1) / most), bar, count);
        putchar('\n');
    }
}

static void show_result(const struct args *args, const json_t *result)
{
    show_data(result);
    show_speed(result);
    show_signals(result);
    show_runs(json_object_get(result, "runs"));
    putchar('\n');
    if (json_is_true(json_object_get(result, "passed")))
        print_line(stdout, "Line %s passed.", args->words[0]);
}

static bool conclude(const struct args *args, const json_t *result, struct error *error)
{
    return result != NULL &&
           (json_is_true(json_object_get(result, "passed")) ||
            error_set(error, "line %s failed the test", args->words[0]));
}

const struct command test_command = {
    .name = "test",
    .synopsis = "LINE [-c N]",
    .summary = "test a line that ends in a loop-back plug",
    .least_words = 1,
    .most_words = 1,
    .options = {[OPTION_COUNT] = true},
    .subject = "line",
    .compose = compose,
    .show_result = show_result,
    .conclude = conclude,
};
