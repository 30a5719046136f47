find_package(Threads REQUIRED)
netwatt_layer(base LIBRARIES Threads::Threads)
