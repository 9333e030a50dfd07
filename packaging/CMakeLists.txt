# What `cmake --install` and CPack deliver: the program, and the libraries with their headers.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

add_custom_command(OUTPUT pando.1.gz pando.bash DEPENDS pando VERBATIM
  COMMAND pando man > pando.1
  COMMAND gzip -9nf pando.1
  COMMAND pando completion bash > pando.bash)
add_custom_target(descriptions ALL DEPENDS pando.1.gz pando.bash)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
set(documentation ${CMAKE_INSTALL_DATADIR}/doc/pando)
set(made ${CMAKE_CURRENT_BINARY_DIR})
install(TARGETS pando)
install(FILES ${made}/pando.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${made}/pando.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME pando)
install(FILES ../README.md DESTINATION ${documentation})
install(FILES ../LICENSE DESTINATION ${documentation} RENAME copyright)
install(DIRECTORY ../docs ../examples DESTINATION ${documentation} USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)
install(FILES pando.sysusers DESTINATION lib/sysusers.d RENAME pando.conf)

# These two depend on the prefix, which --prefix and CPack give only as they install.
install(CODE "
  set(CMAKE_INSTALL_BINDIR ${CMAKE_INSTALL_BINDIR})
  set(sources ${CMAKE_CURRENT_SOURCE_DIR})
  set(made ${made})")
install(CODE [[
  set(prefix ${CMAKE_INSTALL_PREFIX})
  set(configuration ${prefix}/etc/pando)
  # CPack installs below a folder of its own.
  if(prefix MATCHES "^(.*/_CPack_Packages/.*|)/usr$")
    set(configuration ${CMAKE_MATCH_1}/etc/pando)
    set(unit_prefix /usr)
    set(unit_configuration /etc/pando)
  else()
    set(unit_prefix ${prefix})
    set(unit_configuration ${configuration})
  endif()
  configure_file(${sources}/pando.service.in ${made}/pando.service @ONLY)
  file(INSTALL ${made}/pando.service DESTINATION ${prefix}/lib/systemd/system)
  if(NOT EXISTS $ENV{DESTDIR}${configuration}/node.toml)
    file(INSTALL ${sources}/node.toml DESTINATION ${configuration})
  endif()
]])

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME libraries)
set(configuration ${CMAKE_INSTALL_LIBDIR}/cmake/Pando)
install(TARGETS pando_xquery EXPORT PandoEngine INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS pando_index pando_actors EXPORT PandoPeer)
install(EXPORT PandoEngine NAMESPACE Pando:: DESTINATION ${configuration})
install(EXPORT PandoPeer NAMESPACE Pando:: DESTINATION ${configuration})
install(DIRECTORY ../include/pando TYPE INCLUDE)
configure_package_config_file(../cmake/PandoConfig.cmake.in PandoConfig.cmake INSTALL_DESTINATION ${configuration})
write_basic_package_version_file(PandoConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${made}/PandoConfig.cmake ${made}/PandoConfigVersion.cmake
              ../cmake/engine_libraries.cmake ../cmake/peer_libraries.cmake
        DESTINATION ${configuration})

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_CONTACT "The Pando authors")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_PACKAGE_DESCRIPTION
    "Pando answers XQuery 3.1 over files, a database in a folder, or a network of peers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME pando)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS passwd)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_CONTROL_EXTRA conffiles postinst prerm)
list(TRANSFORM CPACK_DEBIAN_PROGRAM_PACKAGE_CONTROL_EXTRA PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
set(CPACK_DEBIAN_LIBRARIES_PACKAGE_NAME libpando-dev)
set(CPACK_DEBIAN_LIBRARIES_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARIES_PACKAGE_DEPENDS libcaf-dev libcpp-httplib-dev libfmt-dev libicu-dev liblmdb-dev
    libpcre2-dev libssl-dev libxerces-c-dev libzstd-dev pkgconf zlib1g-dev)
list(JOIN CPACK_DEBIAN_LIBRARIES_PACKAGE_DEPENDS ", " CPACK_DEBIAN_LIBRARIES_PACKAGE_DEPENDS)
include(CPack)
