#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "io/loop.h"
#include "session/journal.h"
#include "support/test.h"

static struct journal *journal;
static struct journal_entry entry;
static int writes;

/* The first commit does not fit. */
static void write_entry(void *context, struct batch *batch)
{
    static const char large[1000000];

    (void)context;
    if (++writes == 1)
        batch_add_transcript(batch, "dock", DIRECTION_OUT, NEVER, large, sizeof large);
    batch_set_value(batch, "dock", "writes", writes);
}

TEST(a_change_made_while_the_store_recovers_is_committed)
{
    char folder[] = "/tmp/fepd-test-XXXXXX";
    struct error error;

    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
    loop_init();
    struct store *store = store_open("db", (struct retention){DAY, 1000}, &error);
    ck_assert_msg(store != NULL, "%s", error.text);
    journal = journal_new(store);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){500000, RLIM_INFINITY});

    entry.write = write_entry;
    journal_mark(journal, &entry, URGENCY_AWAITED);
    while (journal_failure(journal) == NULL)
        loop_run_once();
    journal_mark(journal, &entry, URGENCY_AWAITED);
    while (writes < 2)
        loop_run_once();
    ck_assert_ptr_nonnull(journal_failure(journal));
    journal_mark(journal, &entry, URGENCY_TRAFFIC);
    while (writes < 3)
        loop_run_once();

    ck_assert(journal_flush(journal));
    journal_free(journal);
    loop_free();
    unlink("db");
    unlink("db-wal");
    unlink("db-shm");
    rmdir(folder);
}
