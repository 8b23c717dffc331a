libpure_a_SOURCES += src/discipline/discipline.h
libpure_a_SOURCES += src/discipline/fault.h
libpure_a_SOURCES += src/discipline/settings.h
