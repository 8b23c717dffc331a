libedge_a_SOURCES += src/line/line.h
libedge_a_SOURCES += src/line/plant.h
libedge_a_SOURCES += src/line/trace.h
