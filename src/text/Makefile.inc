libpure_a_SOURCES += src/text/echo.c src/text/echo.h
libpure_a_SOURCES += src/text/echo_check.c src/text/echo_check.h
libpure_a_SOURCES += src/text/form.c src/text/form.h
libpure_a_SOURCES += src/text/layout.c src/text/layout.h
libpure_a_SOURCES += src/text/password.c src/text/password.h
libpure_a_SOURCES += src/text/plain.c src/text/plain.h
libpure_a_SOURCES += src/text/vt_scanner.c src/text/vt_scanner.h
libpure_a_SOURCES += src/text/vt_screen.c src/text/vt_screen.h
