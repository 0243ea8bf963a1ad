# Each release's C program is built twice and linked with today's shared library: with the released
# headers, as a program that was built then, and with today's, as one that is built again.
file(GLOB programs CONFIGURE_DEPENDS */program.c)
foreach(program ${programs})
  cmake_path(GET program PARENT_PATH folder)
  cmake_path(GET folder FILENAME release)
  foreach(headers released current)
    add_executable(compat_${release}_${headers} ${program})
    target_link_libraries(compat_${release}_${headers} PRIVATE frametree)
    # A pinned file cannot be changed to please a newer compiler.
    target_compile_options(compat_${release}_${headers} PRIVATE -w)
  endforeach()
  target_include_directories(compat_${release}_released BEFORE PRIVATE ${folder}/include)
endforeach()
