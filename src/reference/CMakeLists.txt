netwatt_layer(reference USES api)
