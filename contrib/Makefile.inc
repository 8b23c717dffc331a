EXTRA_DIST += contrib/setup contrib/build contrib/check
