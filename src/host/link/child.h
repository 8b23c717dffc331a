/* The end of a program that leads a session: its exit, its hang-up and its reaping. */
#ifndef HOST_LINK_CHILD_H
#define HOST_LINK_CHILD_H

#include <signal.h>

struct link_child;

/* Called once, from the loop. It must not hang up on any child. */
typedef void link_child_exited(void *context, const siginfo_t *how);

struct link_child *link_child_adopt(pid_t pid, link_child_exited *exited,
                                    void *context);
/* SIGHUP to its session, and SIGKILL after a grace. The child then frees itself. */
void link_child_hang_up(struct link_child *child);
/* At exit, once all have been hung up on. Blocks for a second at most. */
void link_children_finish(void);

#endif
