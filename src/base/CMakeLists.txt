find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
netwatt_layer(base LIBRARIES Threads::Threads TBB::tbb)
