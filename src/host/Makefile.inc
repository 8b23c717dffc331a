libedge_a_SOURCES += src/host/link.h
libedge_a_SOURCES += src/host/switchboard.h
