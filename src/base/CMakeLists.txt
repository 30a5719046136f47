find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
find_library(CCTZ_LIBRARY cctz REQUIRED)
netwatt_layer(base LIBRARIES Threads::Threads Iconv::Iconv ${CCTZ_LIBRARY})
