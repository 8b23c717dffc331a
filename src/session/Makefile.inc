libedge_a_SOURCES += src/session/forms.c
libedge_a_SOURCES += src/session/journal.c src/session/journal.h
libedge_a_SOURCES += src/session/keeping.c
libedge_a_SOURCES += src/session/peers.c
libedge_a_SOURCES += src/session/private.h
libedge_a_SOURCES += src/session/recorder.c src/session/recorder.h
libedge_a_SOURCES += src/session/session.c src/session/session.h
libedge_a_SOURCES += src/session/spool.c src/session/spool.h
