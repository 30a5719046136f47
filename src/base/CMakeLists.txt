find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(Iconv REQUIRED)
find_library(CCTZ_LIBRARY cctz REQUIRED)
netwatt_layer(base LIBRARIES Threads::Threads TBB::tbb Iconv::Iconv ${CCTZ_LIBRARY}
                             ${CMAKE_DL_LIBS})
netwatt_use_mpi(netwatt_base mpi_transport.cpp)
