netwatt_layer(forecast USES model)
