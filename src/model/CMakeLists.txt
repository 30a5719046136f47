netwatt_layer(model USES parallel tables devices)
