netwatt_layer(program USES base)
