libpure_a_SOURCES += src/job/cable.c src/job/cable.h
libpure_a_SOURCES += src/job/job.c src/job/job.h
libpure_a_SOURCES += src/job/mishearing.c src/job/mishearing.h
libpure_a_SOURCES += src/job/probe.c src/job/probe.h
libpure_a_SOURCES += src/job/tally.c src/job/tally.h
libpure_a_SOURCES += src/job/tape.c src/job/tape.h
libpure_a_SOURCES += src/job/wrap.c src/job/wrap.h
