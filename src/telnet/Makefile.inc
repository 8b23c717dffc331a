libpure_a_SOURCES += src/telnet/editor.c src/telnet/editor.h
libpure_a_SOURCES += src/telnet/keys.h
libpure_a_SOURCES += src/telnet/screen.c src/telnet/screen.h
libedge_a_SOURCES += src/telnet/client.c src/telnet/client.h
libedge_a_SOURCES += src/telnet/connection.c src/telnet/connection.h
libedge_a_SOURCES += src/telnet/prompt.c src/telnet/prompt.h
libedge_a_SOURCES += src/telnet/server.c src/telnet/server.h
