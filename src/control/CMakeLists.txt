netwatt_layer(control USES network forecast)
