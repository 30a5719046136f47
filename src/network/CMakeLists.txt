netwatt_layer(network USES model solver)
