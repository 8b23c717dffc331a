EXTRA_DIST += contrib/setup contrib/build contrib/check
EXTRA_DIST += contrib/demo contrib/demo.d/lines.conf
EXTRA_DIST += contrib/demo.d/floor.script contrib/demo.d/office.script
EXTRA_DIST += contrib/demo.d/sales.script
EXTRA_DIST += contrib/check-drivers
EXTRA_DIST += contrib/demo.d/asr33.script contrib/demo.d/telex.script
