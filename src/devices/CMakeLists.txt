netwatt_layer(devices USES base)
