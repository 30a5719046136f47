netwatt_layer(planning USES analysis)
