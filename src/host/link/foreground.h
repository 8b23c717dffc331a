/* Whether the foreground job of a pty is reading it, by what Linux's /proc tells. */
#ifndef HOST_LINK_FOREGROUND_H
#define HOST_LINK_FOREGROUND_H

#include "host/link.h"

enum link_activity foreground_activity(int master);

#endif
