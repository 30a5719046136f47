find_package(Eigen3 REQUIRED NO_MODULE)
netwatt_layer(forecast USES model LIBRARIES Eigen3::Eigen)
