include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/undula)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/undula-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY include/ TYPE INCLUDE)
install(TARGETS undula undula_spectral undula_io EXPORT undula)
install(EXPORT undula NAMESPACE undula:: FILE undula-config.cmake DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/undula-config-version.cmake DESTINATION ${package_dir})
install(FILES LICENSE TYPE DOC)
