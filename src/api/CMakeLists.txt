netwatt_layer(api USES network)
