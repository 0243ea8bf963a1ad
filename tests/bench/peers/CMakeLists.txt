# MuJoCo and Pinocchio, from the conda environment in FRAMETREE_BENCH_PEERS. Each is optional.
set(prefix ${FRAMETREE_BENCH_PEERS})

# add_peer(NAME LIBRARY) builds NAME.cpp, and defines HAVE_NAME for the benchmark.
function(add_peer name library)
  add_library(bench_${name} SHARED ${name}.cpp)
  set_target_properties(bench_${name} PROPERTIES CXX_VISIBILITY_PRESET hidden
                        VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(bench_${name} SYSTEM PRIVATE ${prefix}/include ${prefix}/include/eigen3)
  target_link_libraries(bench_${name} PRIVATE ${library})
  target_link_libraries(bench PRIVATE bench_${name})
  string(TOUPPER HAVE_${name} macro)
  target_compile_definitions(bench PRIVATE ${macro})
endfunction()

if(EXISTS ${prefix}/lib/libmujoco.so)
  add_peer(mujoco ${prefix}/lib/libmujoco.so)
endif()
if(EXISTS ${prefix}/lib/libpinocchio_parsers.so)
  # Only the URDF parser is taken ready-made. The algorithms are templates, and are compiled here
  # for this processor.
  add_peer(pinocchio ${prefix}/lib/libpinocchio_parsers.so)
  target_compile_options(bench_pinocchio PRIVATE -O3 -march=native -w)
  target_compile_definitions(bench_pinocchio PRIVATE NDEBUG PINOCCHIO_WITH_URDFDOM)
endif()

# These libraries need the environment's newer C++ runtime. The benchmark gets only that from
# there, so that SQLite and the other peers are still the system's.
foreach(library libstdc++.so.6 libgcc_s.so.1)
  if(EXISTS ${prefix}/lib/${library})
    file(CREATE_LINK ${prefix}/lib/${library} ${CMAKE_CURRENT_BINARY_DIR}/${library} SYMBOLIC)
  endif()
endforeach()
set_property(TARGET bench APPEND PROPERTY BUILD_RPATH ${CMAKE_CURRENT_BINARY_DIR})
target_link_options(bench PRIVATE LINKER:--allow-shlib-undefined)
