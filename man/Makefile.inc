dist_man_MANS += man/fepd.conf.5
