libpure_a_SOURCES += src/code/apl.c src/code/apl.h
libpure_a_SOURCES += src/code/approximate.c src/code/approximate.h
libpure_a_SOURCES += src/code/ascii.c src/code/ascii.h
libpure_a_SOURCES += src/code/bsc.c src/code/bsc.h
libpure_a_SOURCES += src/code/ebcdic.c src/code/ebcdic.h
libpure_a_SOURCES += src/code/five_bit.c src/code/five_bit.h
libpure_a_SOURCES += src/code/pttc.c src/code/pttc.h
libpure_a_SOURCES += src/code/td820_charset.c src/code/td820_charset.h
