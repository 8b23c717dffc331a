#include "session/audit.h"

#include <stdio.h>
#include <stdlib.h>

#include "io/loop.h"
#include "util/alloc.h"

struct pending {
    STAILQ_ENTRY(pending) link;
    usec time;
    const char *action;
    char who[AUDIT_TEXT_LIMIT + 1];
    char detail[AUDIT_TEXT_LIMIT + 1];
};

struct audit {
    struct journal_entry entry;
    STAILQ_HEAD(, pending) events;
    size_t count;
    size_t writing; /* so many of them are in a commit */
    size_t lost;
    size_t lost_writing;
};

static struct pending *new_event(const char *who, const char *action)
{
    struct pending *event = xcalloc(1, sizeof *event);

    event->time = loop_wall_time();
    event->action = action;
    snprintf(event->who, sizeof event->who, "%s", who);
    return event;
}

void audit_record(struct journal *journal, const char *who, const char *action,
                  const char *detail_format, ...)
{
    struct audit *audit = journal_audit(journal);
    va_list arguments;

    journal_mark(journal, &audit->entry, URGENCY_STATE);
    if (audit->count == AUDIT_BACKLOG) {
        audit->lost++;
        return;
    }
    struct pending *event = new_event(who, action);
    va_start(arguments, detail_format);
    vsnprintf(event->detail, sizeof event->detail, detail_format, arguments);
    va_end(arguments);
    STAILQ_INSERT_TAIL(&audit->events, event, link);
    audit->count++;
}

static void write_events(void *context, struct batch *batch)
{
    struct audit *audit = context;
    const struct pending *event;

    STAILQ_FOREACH(event, &audit->events, link)
        batch_add_audit(batch, &(struct audit_event){event->time, event->who,
                                                     event->action, event->detail});
    if (audit->lost > 0) {
        char *detail = xasprintf("%zu events were not recorded", audit->lost);

        batch_add_audit(
            batch, &(struct audit_event){loop_wall_time(), "fepd", "lost", detail});
        free(detail);
    }
    audit->writing = audit->count;
    audit->lost_writing = audit->lost;
}

static void drop_events(struct audit *audit, size_t count)
{
    for (; count > 0; count--, audit->count--) {
        struct pending *event = STAILQ_FIRST(&audit->events);

        STAILQ_REMOVE_HEAD(&audit->events, link);
        free(event);
    }
}

static void events_written(void *context, const char *failure)
{
    struct audit *audit = context;

    if (failure != NULL)
        return;
    drop_events(audit, audit->writing);
    audit->lost -= audit->lost_writing;
}

struct audit *audit_new(void)
{
    struct audit *audit = xcalloc(1, sizeof *audit);

    audit->entry = (struct journal_entry){
        .write = write_events, .written = events_written, .context = audit};
    STAILQ_INIT(&audit->events);
    return audit;
}

void audit_free(struct audit *audit)
{
    journal_forget(&audit->entry);
    drop_events(audit, audit->count);
    free(audit);
}
