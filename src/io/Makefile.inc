libedge_a_SOURCES += src/io/address.c src/io/address.h
libedge_a_SOURCES += src/io/backoff.c src/io/backoff.h
libedge_a_SOURCES += src/io/dialer.c src/io/dialer.h
libedge_a_SOURCES += src/io/listener.c src/io/listener.h
libedge_a_SOURCES += src/io/log.c src/io/log.h
libedge_a_SOURCES += src/io/loop.c src/io/loop.h
libedge_a_SOURCES += src/io/stream.c src/io/stream.h
libedge_a_SOURCES += src/io/nvt.c src/io/nvt.h
