include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/skinnyqr)
get_property(installed_targets GLOBAL PROPERTY SKINNYQR_TARGETS)
add_custom_target(skinnyqr_libraries) # all that an install needs
add_dependencies(skinnyqr_libraries ${installed_targets})
install(TARGETS ${installed_targets} EXPORT skinnyqr)
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT skinnyqr NAMESPACE skinnyqr:: FILE skinnyqrTargets.cmake DESTINATION ${package_dir})

configure_package_config_file(cmake/skinnyqrConfig.cmake.in skinnyqrConfig.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(skinnyqrConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/skinnyqrConfig.cmake
  ${PROJECT_BINARY_DIR}/skinnyqrConfigVersion.cmake DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build/")
  include(CPack)
endif()
