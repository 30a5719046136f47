netwatt_layer(formulation USES model program)
