#include <stdlib.h>
#include <unistd.h>

#include "io/loop.h"
#include "session/audit.h"
#include "store/reading.h"
#include "support/test.h"

static void check_events(void *context, const struct audit_event *events, size_t count,
                         const char *failure)
{
    bool *checked = context;

    ck_assert_pstr_eq(failure, NULL);
    ck_assert_uint_eq(count, AUDIT_BACKLOG + 1);
    ck_assert_str_eq(events[0].detail, "try 0");
    ck_assert_str_eq(events[AUDIT_BACKLOG].action, "lost");
    ck_assert_str_eq(events[AUDIT_BACKLOG].detail, "7 events were not recorded");
    *checked = true;
}

TEST(a_flood_is_bounded_and_counted)
{
    char folder[] = "/tmp/fepd-test-XXXXXX";
    struct error error;
    bool checked = false;

    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
    loop_init();
    struct store *store = store_open("db", (struct retention){DAY, 1000}, &error);
    ck_assert_msg(store != NULL, "%s", error.text);
    struct journal *journal = journal_new(store);

    for (int i = 0; i < AUDIT_BACKLOG + 7; i++)
        audit_record(journal, "guest", "login", "try %d", i);
    ck_assert(journal_flush(journal));
    store_audit(store, 0, AUDIT_BACKLOG + 100, check_events, &checked);
    while (!checked)
        loop_run_once();

    journal_free(journal);
    loop_free();
    unlink("db");
    ck_assert_int_eq(rmdir(folder), 0);
}
