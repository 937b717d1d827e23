cmake_minimum_required(VERSION 3.22)
project(wsn_mission_planner)

# colcon leaves both off. setup.py and the Makefile run this same build, and turn them on.
option(WSN_FOR_PYTHON_ENVIRONMENT "Build for a Python environment, not for a workspace" OFF)
option(WSN_LINK_TO_SOURCES "Use the sources where they are, so that an edit needs no build" OFF)

# Each is wsn_mission_planner.nodes.NAME:main, installed as lib/wsn_mission_planner/NAME.
set(nodes
  autopilot
  collector
  field_publisher
  gazebo_bridge
  gazebo_drift
  gazebo_view
  planner
  simulator
  tf_publisher
  watchdog
)
set(interface_dependencies action_msgs builtin_interfaces geometry_msgs nav_msgs std_msgs)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
foreach(dependency IN LISTS interface_dependencies)
  find_package(${dependency} REQUIRED)
endforeach()

include(cmake/ros_wheels.cmake)
include(cmake/python_environment.cmake)
include(cmake/install_python.cmake)
include(cmake/tests.cmake)

drop_foreign_include_directories()
if(WSN_FOR_PYTHON_ENVIRONMENT)
  skip_cpp_interfaces()
endif()

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
  msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${interface_dependencies})

if(WSN_FOR_PYTHON_ENVIRONMENT)
  find_own_libraries_by_relative_path()
  protect_embedded_python()
else()
  warn_of_missing_libraries(bokeh numba orjson ortools xlrd)
endif()

if(WSN_LINK_TO_SOURCES)
  link_to_sources()
else()
  install_sources()
endif()
foreach(node IN LISTS nodes)
  install_entry_point(${node} nodes.${node} lib/${PROJECT_NAME})
endforeach()
install_entry_point(wsn-mission cli.main bin)

if(BUILD_TESTING)
  add_pytest_folders()
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
