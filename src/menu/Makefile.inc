libedge_a_SOURCES += src/menu/checkup.c src/menu/checkup.h
libedge_a_SOURCES += src/menu/menu.c src/menu/menu.h
libpure_a_SOURCES += src/menu/order.c src/menu/order.h
libpure_a_SOURCES += src/menu/routine.c src/menu/routine.h
