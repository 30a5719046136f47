find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
find_path(SUITESPARSE_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)
find_library(CAMD_LIBRARY camd REQUIRED)

netwatt_layer(solver USES program parallel LIBRARIES ${AMD_LIBRARY} ${CAMD_LIBRARY})
target_link_libraries(netwatt_solver PRIVATE netwatt_highs)
target_compile_options(netwatt_solver PRIVATE $<$<CONFIG:Release>:-O3>
                                              $<$<BOOL:${NETWATT_SANITIZE}>:-O1>)
set_target_properties(netwatt_solver PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
target_include_directories(netwatt_solver SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR}
                                                         ${SUITESPARSE_INCLUDE_DIR})

# On x86 the kernels are built for the baseline, AVX2 and AVX-512; elsewhere for the baseline alone,
# which on ARM is NEON. The sanitizers see the same source in two widths, without the third.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NETWATT_SANITIZE)
  set(targets "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3|HWY_AVX3_DL)")
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(targets "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL)")
else()
  set(targets HWY_COMPILE_ONLY_STATIC "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
endif()
set_source_files_properties(
  kernels/kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                         COMPILE_DEFINITIONS "HWY_DISABLE_PCLMUL_AES;HWY_DISABLE_F16C;${targets}"
                         COMPILE_OPTIONS "-O2;-ffp-contract=fast;-fno-math-errno")
