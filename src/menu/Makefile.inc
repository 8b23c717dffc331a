libpure_a_SOURCES += src/menu/command.c src/menu/command.h
libedge_a_SOURCES += src/menu/diagnostic.c src/menu/diagnostic.h
libedge_a_SOURCES += src/menu/menu.c src/menu/menu.h
libpure_a_SOURCES += src/menu/names.c src/menu/names.h
libpure_a_SOURCES += src/menu/routine.c src/menu/routine.h
