# Installs the libraries, the headers, the CMake package and the pkg-config files.

include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/skinnyqr)
get_property(installed_targets GLOBAL PROPERTY SKINNYQR_TARGETS)
add_custom_target(skinnyqr_libraries) # all that an install needs
add_dependencies(skinnyqr_libraries ${installed_targets})
install(DIRECTORY include/ TYPE INCLUDE)

# skinnyqr_install_targets(FILE_NAME INCLUDE|EXCLUDE regex)
function(skinnyqr_install_targets name mode regex)
  list(FILTER installed_targets ${mode} REGEX "${regex}")
  install(TARGETS ${installed_targets} EXPORT ${name})
  install(EXPORT ${name} NAMESPACE skinnyqr:: FILE ${name}.cmake DESTINATION ${package_dir})
endfunction()

# Installs a pkg-config file. The paths in it are relative to the file, so that the installed tree
# can be moved.
function(skinnyqr_install_pkg_config pc_name pc_part pc_libraries)
  file(RELATIVE_PATH up ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX}/.)
  string(REGEX REPLACE "/$" "" pc_prefix "\${pcfiledir}/${up}")
  set(pc_libdir "\${prefix}")
  set(pc_includedir "\${prefix}")
  cmake_path(APPEND pc_libdir ${CMAKE_INSTALL_LIBDIR}) # an absolute one replaces the prefix
  cmake_path(APPEND pc_includedir ${CMAKE_INSTALL_INCLUDEDIR})
  configure_file(cmake/skinnyqr.pc.in ${pc_name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

skinnyqr_install_targets(skinnyqrTargets EXCLUDE "^skinnyqr_c")
if(SKINNYQR_ENABLE_C)
  # The C libraries are exported in a separate file, since their users need no Kokkos.
  skinnyqr_install_targets(skinnyqrCTargets INCLUDE "^skinnyqr_c")
  install(FILES ${skinnyqr_FORTRAN_MODULE} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/skinnyqr)
  skinnyqr_install_pkg_config(skinnyqr "the C interface" -lskinnyqr_c)
  if(SKINNYQR_ENABLE_MPI)
    skinnyqr_install_pkg_config(skinnyqr-mpi "the C interface with MPI" "-lskinnyqr_c_mpi -lskinnyqr_c")
  endif()
endif()

configure_package_config_file(cmake/skinnyqrConfig.cmake.in skinnyqrConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(skinnyqrConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/skinnyqrConfig.cmake
  ${PROJECT_BINARY_DIR}/skinnyqrConfigVersion.cmake DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build/")
  include(CPack)
endif()
