libpure_a_SOURCES += src/terminal/teleprinter/aliases.c
libpure_a_SOURCES += src/terminal/teleprinter/break.c src/terminal/teleprinter/break.h
libpure_a_SOURCES += src/terminal/teleprinter/direct.c
libpure_a_SOURCES += src/terminal/teleprinter/line_end.c src/terminal/teleprinter/line_end.h
libpure_a_SOURCES += src/terminal/teleprinter/options.c src/terminal/teleprinter/options.h
libpure_a_SOURCES += src/terminal/teleprinter/teletype.c src/terminal/teleprinter/teletype.h
libpure_a_SOURCES += src/terminal/teleprinter/sim/teleprinter.c
libpure_a_SOURCES += src/terminal/teleprinter/sim/typing_unit.c src/terminal/teleprinter/sim/typing_unit.h
