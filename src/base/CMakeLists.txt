find_package(Iconv REQUIRED)
netwatt_layer(base LIBRARIES Iconv::Iconv ${CMAKE_DL_LIBS})
