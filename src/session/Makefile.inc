libedge_a_SOURCES += src/session/audit.c src/session/audit.h
libedge_a_SOURCES += src/session/forms.c src/session/forms.h
libedge_a_SOURCES += src/session/journal.c src/session/journal.h
libedge_a_SOURCES += src/session/monitor.c src/session/monitor.h
libedge_a_SOURCES += src/session/readers.c src/session/readers.h
libedge_a_SOURCES += src/session/session.c src/session/session.h
libedge_a_SOURCES += src/session/storage.c src/session/storage.h
libedge_a_SOURCES += src/session/transit.c src/session/transit.h
