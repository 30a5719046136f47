find_package(FastFloat REQUIRED)
find_package(pugixml REQUIRED)
find_library(MINIZIP_LIBRARY minizip REQUIRED)
netwatt_layer(tables USES base LIBRARIES FastFloat::fast_float pugixml::pugixml ${MINIZIP_LIBRARY})
