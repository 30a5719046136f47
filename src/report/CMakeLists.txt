netwatt_layer(report USES base)

include(${PROJECT_SOURCE_DIR}/cmake/Page.cmake)
netwatt_embed_page(
  ${CMAKE_CURRENT_BINARY_DIR}/page.inc
  STYLES page/report.css
  SCRIPTS page/elements.js page/data.js page/scales.js page/clock.js page/marks.js page/tooltip.js
          page/gestures.js page/chart.js page/layout.js page/network.js page/heat_map.js
          page/sweep.js page/methods.js page/long_run.js page/main.js)
target_include_directories(netwatt_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
