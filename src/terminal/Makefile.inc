libpure_a_SOURCES += src/terminal/alias.c src/terminal/alias.h
libpure_a_SOURCES += src/terminal/families.h
libpure_a_SOURCES += src/terminal/simulators.c
libpure_a_SOURCES += src/terminal/table.c src/terminal/table.h
include src/terminal/selectric/Makefile.inc
include src/terminal/teleprinter/Makefile.inc
include src/terminal/tmx424/Makefile.inc
include src/terminal/bisync/Makefile.inc
include src/terminal/td820/Makefile.inc
include src/terminal/ibm3270/Makefile.inc
