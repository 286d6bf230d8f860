include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/undula)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/undula-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY include/ TYPE INCLUDE)
install(TARGETS undula undula_spectral undula_io EXPORT undula)
install(EXPORT undula NAMESPACE undula:: FILE undula-targets.cmake DESTINATION ${package_dir})
install(FILES ${CMAKE_CURRENT_LIST_DIR}/undula-config.cmake
  ${PROJECT_BINARY_DIR}/undula-config-version.cmake DESTINATION ${package_dir})

# Its prefix is relative to the file itself, so `cmake --install --prefix` and moving it both work.
set(pkgconfig_dir ${CMAKE_INSTALL_DATADIR}/pkgconfig)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig
  OUTPUT_VARIABLE to_prefix)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
  OUTPUT_VARIABLE to_headers)
configure_file(${CMAKE_CURRENT_LIST_DIR}/undula.pc.in undula.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/undula.pc DESTINATION ${pkgconfig_dir})

install(FILES LICENSE TYPE DOC)
