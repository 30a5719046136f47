netwatt_layer(analysis USES formulation algorithms)
