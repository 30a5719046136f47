netwatt_layer(intervals USES planning)
