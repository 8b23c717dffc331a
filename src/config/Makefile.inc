libedge_a_SOURCES += src/config/config.h
libedge_a_SOURCES += src/config/paths.h
