#include "discipline/speeds.h"

#include <math.h>

#include "discipline/discipline.h"

/* People write 134.5 as 134, and 45.45 as 45. */
#define TOLERANCE 0.02

static const struct speeds *find_row(const struct line_settings *line)
{
    const struct speeds *row = line->discipline->speeds;

    for (; row != NULL && row->terminal != NULL; row++)
        if (row->when.key == NULL ||
            line_settings_given(line, row->when.key, row->when.value))
            return row;
    return NULL;
}

bool speeds_check(const struct line_settings *line, struct error *error)
{
    const struct speeds *row = find_row(line);
    size_t count = 0;

    if (row == NULL)
        return true;
    for (; count < COUNT(row->each) && row->each[count] > 0; count++)
        if (fabs(line->speed / row->each[count] - 1) <= TOLERANCE)
            return true;
    if (line->speed > row->each[count - 1] && line->speed <= row->up_to)
        return true;

    error_set(error, "no %s runs at %.10g bit/s, only at %g", row->terminal,
              line->speed, row->each[0]);
    for (size_t i = 1; i < count; i++)
        error_set(error, "%s%s %g", error->text, i + 1 < count ? "," : " or",
                  row->each[i]);
    if (row->up_to > 0)
        error_set(error, "%s, or faster up to %g", error->text, row->up_to);
    return false;
}
