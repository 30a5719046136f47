netwatt_layer(solver USES program)
target_link_libraries(netwatt_solver PRIVATE netwatt_highs)
