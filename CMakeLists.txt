cmake_minimum_required(VERSION 3.21)
project(frametree VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "A durable tree of coordinate frames, served over msgpack-RPC")

option(FRAMETREE_PROGRAMS "Build the daemon and the tools as well as the libraries"
       ${PROJECT_IS_TOP_LEVEL})
option(FRAMETREE_TESTS "Build the tests" OFF)
option(FRAMETREE_BENCH "Build the benchmarks" OFF)
option(FRAMETREE_FUZZ "Build the fuzzers (needs Clang)" OFF)
option(FRAMETREE_WERROR "Treat warnings as errors" OFF)
set(FRAMETREE_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

add_compile_options(-Wall -Wextra -fno-math-errno $<$<BOOL:${FRAMETREE_WERROR}>:-Werror>
                    "$<$<COMPILE_LANGUAGE:C>:-Wpedantic;-Wshadow;-Wstrict-prototypes;-Wvla>")
add_compile_definitions(_GNU_SOURCE FRAMETREE_VERSION="${PROJECT_VERSION}")
# Private headers are included by their path from the top: "proto/rpc.h".
include_directories(${PROJECT_SOURCE_DIR})

if(FRAMETREE_SANITIZE)
  add_compile_options(-fsanitize=${FRAMETREE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${FRAMETREE_SANITIZE})
endif()
if(FRAMETREE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# A folder is built once it has a CMakeLists.txt.
function(frametree_folders)
  foreach(folder ${ARGN})
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
      add_subdirectory(${folder})
    endif()
  endforeach()
endfunction()

frametree_folders(core/math core/tree proto client/lib)
if(FRAMETREE_PROGRAMS)
  frametree_folders(server client/text client/model client/urdf client/json client/gltf
                    client/relay client/recordings client/viewer client/cli client/ros2)
endif()
if(FRAMETREE_TESTS OR FRAMETREE_BENCH OR FRAMETREE_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()
