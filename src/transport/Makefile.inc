libedge_a_SOURCES += src/transport/device.c src/transport/device.h
libedge_a_SOURCES += src/transport/transport.h
