netwatt_layer(model USES tables devices)
