# What differs when the package goes into a Python environment and not into a colcon workspace.

# rclpy uses only the C interfaces, and the C++ ones take most of the build's time.
macro(skip_cpp_interfaces)
  list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^[a-z_]+_cpp:")
endmacro()

# No setup.bash puts such an environment on LD_LIBRARY_PATH. ROS opens the middleware's type support
# by bare name, which succeeds without a search once our Python extension has loaded it.
function(find_own_libraries_by_relative_path)
  ament_get_python_install_dir(python_dir)
  file(RELATIVE_PATH package_to_lib "/${python_dir}/${PROJECT_NAME}" "/lib")
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  set_target_properties(${targets} PROPERTIES INSTALL_RPATH "$ORIGIN;$ORIGIN/${package_to_lib}")

  set(extension ${PROJECT_NAME}_s__rosidl_typesupport_c)
  list(FILTER targets INCLUDE REGEX "^${PROJECT_NAME}__rosidl_typesupport_.+_c$")
  target_link_options(${extension} PRIVATE "LINKER:--no-as-needed")
  target_link_libraries(${extension} PRIVATE ${targets})
endfunction()

# The file says why.
function(protect_embedded_python)
  ament_get_python_install_dir(python_dir)
  install(FILES cmake/_wsn_embedded_python.pth DESTINATION "${python_dir}")
endfunction()
