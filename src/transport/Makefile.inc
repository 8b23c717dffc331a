libedge_a_SOURCES += src/transport/device.h
libedge_a_SOURCES += src/transport/transport.h
