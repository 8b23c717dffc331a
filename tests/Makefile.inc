# pure-tests links no library but Check, which keeps libpure honest.
TESTS =
check_PROGRAMS =
if HAVE_CHECK
check_PROGRAMS += tests/pure-tests tests/edge-tests
TESTS += tests/pure-tests tests/edge-tests
endif

TEST_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests -DSRCDIR='"$(srcdir)"' $(CHECK_CFLAGS)
TEST_CFLAGS = -std=gnu11 -Wall -Wextra

tests_pure_tests_CPPFLAGS = $(TEST_CPPFLAGS)
tests_pure_tests_CFLAGS = $(TEST_CFLAGS)
tests_pure_tests_LDADD = libpure.a $(VTERM_LIBS) $(CHECK_LIBS)
tests_pure_tests_SOURCES = tests/support/test.c tests/support/test.h
tests_pure_tests_SOURCES += tests/pure/util_test.c
tests_pure_tests_SOURCES += tests/pure/setting_test.c
tests_pure_tests_SOURCES += tests/pure/sim_test.c

tests_edge_tests_CPPFLAGS = $(TEST_CPPFLAGS)
tests_edge_tests_CFLAGS = $(TEST_CFLAGS)
tests_edge_tests_LDADD = $(EDGE_LIBS) $(CHECK_LIBS)
tests_edge_tests_SOURCES = tests/support/test.c tests/support/test.h
tests_edge_tests_SOURCES += tests/edge/stream_test.c
tests_edge_tests_SOURCES += tests/edge/config_test.c
tests_edge_tests_SOURCES += tests/edge/transport_test.c
tests_edge_tests_SOURCES += tests/edge/store_test.c
tests_edge_tests_SOURCES += tests/edge/control_test.c

# End-to-end tests: each file is a unittest module that runs the real programs.
TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(PYTHON) -B
AM_TESTS_ENVIRONMENT = export FEPD_BUILD='$(abs_builddir)';
E2E_RUN = $(E2E_TESTS)
TESTS += $(E2E_RUN)
EXTRA_DIST += $(E2E_TESTS) tests/e2e/harness.py
E2E_TESTS =
tests_pure_tests_SOURCES += tests/pure/editor_test.c tests/pure/screen_test.c
tests_edge_tests_SOURCES += tests/edge/connection_test.c tests/edge/nvt_test.c
E2E_TESTS += tests/e2e/fepterm_test.py
E2E_TESTS += tests/e2e/demo_test.py
E2E_TESTS += tests/e2e/telnet_test.py
E2E_TESTS += tests/e2e/fepctl_test.py
tests_pure_tests_SOURCES += tests/support/bench.c tests/support/bench.h
tests_pure_tests_SOURCES += tests/pure/ibm2741_test.c tests/pure/ibm2740_test.c
tests_pure_tests_SOURCES += tests/pure/ibm_party_test.c tests/pure/scheduler_test.c
E2E_TESTS += tests/e2e/promises_test.py
EXTRA_DIST += tests/e2e/ibm.py
tests_edge_tests_SOURCES += tests/edge/journal_test.c
tests_pure_tests_SOURCES += tests/pure/form_test.c
tests_pure_tests_SOURCES += tests/pure/td820_screen_test.c
tests_pure_tests_SOURCES += tests/pure/burroughs_multipoint_test.c
tests_pure_tests_SOURCES += tests/pure/burroughs_point_test.c
E2E_TESTS += tests/e2e/td820_line_test.py
E2E_TESTS += tests/e2e/form_test.py
tests_pure_tests_SOURCES += tests/pure/sim_3271_test.c
tests_pure_tests_SOURCES += tests/pure/sim_bisync_test.c
tests_pure_tests_SOURCES += tests/pure/sim_td820_ibm_test.c
E2E_TESTS += tests/e2e/td820_ibm_test.py
tests_pure_tests_SOURCES += tests/pure/sim_td820_test.c
tests_pure_tests_SOURCES += tests/pure/td820_operator_test.c
tests_pure_tests_SOURCES += tests/support/noisy.c tests/support/noisy.h
tests_pure_tests_SOURCES += tests/pure/burroughs_party_test.c
tests_pure_tests_SOURCES += tests/pure/ibm2260_test.c
tests_pure_tests_SOURCES += tests/pure/lull_test.c
tests_pure_tests_SOURCES += tests/pure/bsc_test.c
tests_pure_tests_SOURCES += tests/pure/bsc_party_test.c
E2E_TESTS += tests/e2e/bsc_test.py
E2E_TESTS += tests/e2e/ports_test.py
tests_pure_tests_SOURCES += tests/pure/tmx424_test.c
tests_pure_tests_SOURCES += tests/pure/rc4000_test.c
E2E_TESTS += tests/e2e/tmx424_test.py
EXTRA_DIST += tests/qemu/drivers_test.py tests/qemu/guest.py tests/qemu/init
EXTRA_DIST += tests/qemu/wrap.c
tests_edge_tests_SOURCES += tests/edge/adapters_test.c
tests_pure_tests_SOURCES += tests/pure/tty_test.c
E2E_TESTS += tests/e2e/tty_test.py
tests_pure_tests_SOURCES += tests/pure/modem_test.c
E2E_TESTS += tests/e2e/rfc2217_test.py
E2E_TESTS += tests/e2e/bridge_test.py
tests_pure_tests_SOURCES += tests/pure/sim_tty_test.c
tests_pure_tests_SOURCES += tests/pure/job_test.c
E2E_TESTS += tests/e2e/job_test.py
tests_pure_tests_SOURCES += tests/pure/td820_host_test.c
tests_pure_tests_SOURCES += tests/pure/apl_test.c tests/pure/password_test.c
tests_edge_tests_SOURCES += tests/edge/trace_test.c
E2E_TESTS += tests/e2e/apl_test.py
tests_edge_tests_SOURCES += tests/edge/link_test.c
tests_pure_tests_SOURCES += tests/pure/plain_test.c
E2E_TESTS += tests/e2e/switchboard_test.py
E2E_TESTS += tests/e2e/call_test.py
tests_pure_tests_SOURCES += tests/pure/menu_test.c
E2E_TESTS += tests/e2e/menu_test.py
E2E_TESTS += tests/e2e/real_hosts_test.py
EXTRA_DIST += tests/e2e/loopback.c
E2E_TESTS += tests/e2e/td820_host_test.py
tests_pure_tests_SOURCES += tests/pure/ibm3270_screen_test.c
E2E_TESTS += tests/e2e/cluster_test.py
E2E_TESTS += tests/e2e/tn3270_test.py
E2E_TESTS += tests/e2e/manual_test.py
check_PROGRAMS += tests/vocabulary
tests_vocabulary_SOURCES = tests/e2e/vocabulary.c
tests_vocabulary_LDADD = $(EDGE_LIBS)
E2E_TESTS += tests/e2e/tls_test.py
E2E_TESTS += tests/e2e/metrics_test.py
E2E_TESTS += tests/e2e/descriptors_test.py
E2E_TESTS += tests/e2e/service_test.py
E2E_TESTS += tests/e2e/install_test.py
E2E_TESTS += tests/e2e/completion_test.py
E2E_TESTS += tests/e2e/admin_test.py
tests_edge_tests_SOURCES += tests/edge/audit_test.c
E2E_TESTS += tests/e2e/top_test.py
E2E_TESTS += tests/e2e/access_test.py
tests_edge_tests_SOURCES += tests/edge/access_test.c
E2E_TESTS += tests/e2e/reload_test.py

# The fuzzer needs clang, and only contrib/fuzz builds it. edge-tests replays its inputs.
FUZZ_TARGETS = tests/fuzz/targets.c tests/fuzz/targets.h tests/fuzz/script.c \
	tests/fuzz/script.h tests/fuzz/frames.c tests/fuzz/frames.h \
	tests/fuzz/discipline.c tests/fuzz/screens.c tests/fuzz/printers.c \
	tests/fuzz/text.c tests/fuzz/daemon.c
tests_edge_tests_SOURCES += tests/edge/fuzz_test.c $(FUZZ_TARGETS)
EXTRA_PROGRAMS = tests/fuzzer
tests_fuzzer_SOURCES = tests/fuzz/main.c $(FUZZ_TARGETS)
tests_fuzzer_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests
tests_fuzzer_LDFLAGS = -fsanitize=fuzzer
tests_fuzzer_LDADD = $(EDGE_LIBS)
CLEANFILES += tests/fuzzer
EXTRA_DIST += tests/fuzz/inputs
tests_pure_tests_SOURCES += tests/pure/targets_test.c
tests_pure_tests_SOURCES += tests/pure/agenda_test.c
E2E_TESTS += tests/e2e/crash_test.py tests/e2e/faults_test.py tests/e2e/fixture_test.py
EXTRA_DIST += tests/e2e/survivors.py tests/e2e/faults.py tests/e2e/faults.c
EXTRA_DIST += tests/fixtures/schema-1.db
tests_edge_tests_SOURCES += tests/edge/calendar_test.c
tests_pure_tests_SOURCES += tests/pure/record_test.c
