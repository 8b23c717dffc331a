libedge_a_SOURCES += src/admin/control.h
