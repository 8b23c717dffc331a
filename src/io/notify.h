/* Tells systemd how the daemon is doing. Under anything else, these do nothing. */
#ifndef IO_NOTIFY_H
#define IO_NOTIFY_H

/* After starting, and after each reload whether it worked or not. If a watchdog has
 * been asked for, the loop feeds it from now on. */
void notify_ready(void);
void notify_reloading(void);
/* Also ends the feeding, so it must come before loop_free. May be repeated. */
void notify_stopping(void);

#endif
