netwatt_layer(intervals USES network)
