/* The daemon may be unable to write where the caller wants the copy, and must not be
 * talked into writing where the caller cannot. So the caller is handed a descriptor. */
#include "admin/commands.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "admin/conversation.h"
#include "store/reading.h"

static void copied(void *context, int fd, const char *failure)
{
    struct request *request = context;
    struct stat status;

    if (failure != NULL) {
        request_refuse(request, "cannot copy the database: %s", failure);
    } else if (fstat(fd, &status) != 0 ||
               (request->conversation != NULL &&
                !conversation_pass(request->conversation, fd))) {
        request_refuse(request, "cannot hand over the copy: %s", strerror(errno));
    } else {
        request_answer(request, json_pack("{sI}", "bytes", (json_int_t)status.st_size));
    }
}

/* A store that is failing is the one most worth copying. */
static void synced(void *context, const char *failure)
{
    struct request *request = context;

    (void)failure;
    store_copy(journal_store(request->registry->journal), copied, request);
}

void admin_backup(struct request *request)
{
    journal_sync(request->registry->journal, synced, request);
}
