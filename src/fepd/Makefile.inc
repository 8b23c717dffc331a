sbin_PROGRAMS += fepd
fepd_SOURCES = src/fepd/leftovers.c src/fepd/leftovers.h
fepd_SOURCES += src/fepd/main.c
fepd_SOURCES += src/fepd/permissions.c src/fepd/permissions.h
fepd_SOURCES += src/fepd/reload.c src/fepd/reload.h
fepd_LDADD = $(EDGE_LIBS)
EXTRA_DIST += src/README
