# What pip installs beside the sources in python/: the C library, named for its instruction set.

set(libraries_dir skinnyqr/_libraries)
add_custom_target(skinnyqr_python)
if(SKINNYQR_PYTHON_LIBRARIES) # scripts/wheel has built several
  install(DIRECTORY ${SKINNYQR_PYTHON_LIBRARIES}/ DESTINATION ${libraries_dir} COMPONENT python)
else()
  # The C library starts its own threads, so it can use OpenMP even if Kokkos was built without it.
  if(NOT Kokkos_DEVICES MATCHES "OPENMP|CUDA|HIP|SYCL")
    find_package(OpenMP COMPONENTS CXX)
    if(TARGET OpenMP::OpenMP_CXX)
      target_link_libraries(skinnyqr_internal INTERFACE OpenMP::OpenMP_CXX)
      target_link_libraries(skinnyqr_c PRIVATE OpenMP::OpenMP_CXX)
    endif()
  endif()
  # A wheel cannot hold symbolic links, so the file has no version in its name.
  set_property(TARGET skinnyqr_c PROPERTY VERSION)
  set_property(TARGET skinnyqr_c PROPERTY SOVERSION)
  set_target_properties(skinnyqr_c PROPERTIES PREFIX "" OUTPUT_NAME native SUFFIX .so)
  add_dependencies(skinnyqr_python skinnyqr_c)
  install(TARGETS skinnyqr_c LIBRARY DESTINATION ${libraries_dir} COMPONENT python)
endif()
