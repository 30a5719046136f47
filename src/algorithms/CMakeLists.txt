netwatt_layer(algorithms USES solver)
