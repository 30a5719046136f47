netwatt_layer(solver USES program)
