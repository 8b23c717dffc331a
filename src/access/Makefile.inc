libedge_a_SOURCES += src/access/access.c src/access/access.h
libedge_a_SOURCES += src/access/penalty.c src/access/penalty.h
libedge_a_SOURCES += src/access/verifier.c src/access/verifier.h
