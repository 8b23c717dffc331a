libpure_a_SOURCES += src/code/pttc.c src/code/pttc.h
