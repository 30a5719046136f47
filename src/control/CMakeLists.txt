netwatt_layer(control USES planning forecast)
