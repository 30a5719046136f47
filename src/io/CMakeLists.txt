find_package(yaml-cpp REQUIRED)
find_package(nlohmann_json REQUIRED)
netwatt_layer(io USES report policy LIBRARIES yaml-cpp nlohmann_json::nlohmann_json)

include(${PROJECT_SOURCE_DIR}/cmake/Examples.cmake)
netwatt_embed_examples(${CMAKE_CURRENT_BINARY_DIR}/example_files.inc)
target_include_directories(netwatt_io PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
