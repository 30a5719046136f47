find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
netwatt_layer(parallel USES base LIBRARIES Threads::Threads TBB::tbb)
netwatt_use_mpi(netwatt_parallel mpi_transport.cpp)
