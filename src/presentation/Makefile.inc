libpure_a_SOURCES += src/presentation/form.c src/presentation/form.h
libpure_a_SOURCES += src/presentation/form_text.c
libpure_a_SOURCES += src/presentation/layout.c src/presentation/layout.h
libpure_a_SOURCES += src/presentation/selectric.c src/presentation/selectric.h
libpure_a_SOURCES += src/presentation/td820.h
libpure_a_SOURCES += src/presentation/td820_options.c src/presentation/td820_options.h
libpure_a_SOURCES += src/presentation/td820_pen.c src/presentation/td820_pen.h
