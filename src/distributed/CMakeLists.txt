netwatt_layer(distributed USES network)
