pkg_check_modules(TF2 REQUIRED IMPORTED_TARGET tf2)
pkg_check_modules(HIREDIS REQUIRED IMPORTED_TARGET hiredis)
pkg_check_modules(EIGEN REQUIRED IMPORTED_TARGET eigen3)

add_executable(bench chain.cpp fanout.cpp fixtures.cpp in_process.cpp main.cpp measure.cpp
               network.cpp past.cpp play.cpp points.cpp robot.cpp robot_kinematics.cpp robot_tf2.cpp
               robots.cpp shared_memory.cpp size.cpp stalls.cpp tf2.cpp)
target_compile_definitions(bench PRIVATE BUILD_FOLDER="${PROJECT_BINARY_DIR}"
                           SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
target_link_libraries(bench PRIVATE frametree frametree_models test_support PkgConfig::TF2
                      PkgConfig::HIREDIS PkgConfig::EIGEN PkgConfig::SQLITE Threads::Threads)
add_dependencies(bench frametreed frametree_cli)
target_sources(bench PRIVATE fleet.cpp fleet_site.cpp)
if(TARGET frametree-fleet)
  add_dependencies(bench frametree-fleet)
endif()
target_sources(bench PRIVATE deskew.cpp python.cpp)
set_source_files_properties(python.cpp PROPERTIES COMPILE_DEFINITIONS PYTHON="${FRAMETREE_PYTHON}")
if(TARGET frametree_python)
  add_dependencies(bench frametree_python)
endif()

set(FRAMETREE_BENCH_PEERS "" CACHE PATH "A conda environment that has MuJoCo and Pinocchio")
if(FRAMETREE_BENCH_PEERS)
  add_subdirectory(peers)
endif()
