find_package(FastFloat REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_library(MINIZIP_LIBRARY minizip REQUIRED)
netwatt_layer(tables USES base LIBRARIES FastFloat::fast_float nlohmann_json::nlohmann_json
                                         pugixml::pugixml ${MINIZIP_LIBRARY})
