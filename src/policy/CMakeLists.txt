netwatt_layer(policy USES control)
