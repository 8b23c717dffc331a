dist_man_MANS += man/fepd.conf.5
dist_man_MANS += man/fepd-telnet.7
dist_man_MANS += man/fepterm.1
dist_man_MANS += man/fepctl.8
dist_man_MANS += man/fepd-store.7
dist_man_MANS += man/fepd.8
dist_man_MANS += man/fepd-ibm.7
dist_man_MANS += man/fepd-form.5
