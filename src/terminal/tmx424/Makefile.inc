libpure_a_SOURCES += src/terminal/tmx424/aliases.c
libpure_a_SOURCES += src/terminal/tmx424/driver.c
libpure_a_SOURCES += src/terminal/tmx424/drum.c src/terminal/tmx424/drum.h
libpure_a_SOURCES += src/terminal/tmx424/multiplexer.c src/terminal/tmx424/multiplexer.h
libpure_a_SOURCES += src/terminal/tmx424/options.c src/terminal/tmx424/options.h
