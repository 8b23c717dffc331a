libedge_a_SOURCES += src/line/line.c src/line/line.h
libedge_a_SOURCES += src/line/plant.c src/line/plant.h
libedge_a_SOURCES += src/line/trace.c src/line/trace.h
libedge_a_SOURCES += src/line/loan.c src/line/loan.h
