netwatt_layer(api USES intervals network)
