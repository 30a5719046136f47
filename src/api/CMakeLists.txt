netwatt_layer(api USES control distributed intervals network policy)
