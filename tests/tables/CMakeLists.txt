netwatt_tests(tables netwatt_tables ${MINIZIP_LIBRARY})
