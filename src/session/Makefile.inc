libedge_a_SOURCES += src/session/journal.h
libedge_a_SOURCES += src/session/session.h
