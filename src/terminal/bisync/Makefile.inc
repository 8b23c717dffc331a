libpure_a_SOURCES += src/terminal/bisync/bisync.c src/terminal/bisync/bisync.h
libpure_a_SOURCES += src/terminal/bisync/device.h
libpure_a_SOURCES += src/terminal/bisync/exchange.c src/terminal/bisync/exchange.h
libpure_a_SOURCES += src/terminal/bisync/frame.c src/terminal/bisync/frame.h
libpure_a_SOURCES += src/terminal/bisync/send.c src/terminal/bisync/send.h
libpure_a_SOURCES += src/terminal/bisync/sift.c src/terminal/bisync/sift.h
libpure_a_SOURCES += src/terminal/bisync/sim/frame.c src/terminal/bisync/sim/frame.h
libpure_a_SOURCES += src/terminal/bisync/sim/station.c src/terminal/bisync/sim/station.h
