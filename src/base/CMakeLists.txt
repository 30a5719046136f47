find_package(Iconv REQUIRED)
find_library(CCTZ_LIBRARY cctz REQUIRED)
netwatt_layer(base LIBRARIES Iconv::Iconv ${CCTZ_LIBRARY} ${CMAKE_DL_LIBS})
