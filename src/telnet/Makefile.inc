libedge_a_SOURCES += src/telnet/server.h
