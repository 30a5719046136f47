netwatt_layer(distributed USES control)
