# Builds the package's native part, and links the Python files beside it, so that
# PYTHONPATH=build/python gives the whole package. setup.py runs this too.

# Prints the folder of Python.h and the ending of the module's name. The stable ABI has had buffers
# since Python 3.11, so 3.10 gets a module of its own. So does a Python without the GIL.
execute_process(COMMAND ${FRAMETREE_PYTHON} -c [[
import sys, sysconfig as config
assert sys.version_info >= (3, 10)
stable = sys.version_info >= (3, 11) and not config.get_config_var("Py_GIL_DISABLED")
print(config.get_path("include"), ".abi3.so" if stable else config.get_config_var("EXT_SUFFIX"),
      sep=";", end="")]] OUTPUT_VARIABLE answer ERROR_QUIET)
list(POP_FRONT answer headers suffix)
set(found OFF)
if(EXISTS "${headers}/Python.h")
  set(found ON)
endif()
set(needs "${FRAMETREE_PYTHON} to be 3.10 or later, with its headers (python3-dev)")
frametree_optional_part("Python's Mirror, Tree and load" ${found} "${needs}")
if(NOT found)
  if(FRAMETREE_PYTHON_MODULE OR FRAMETREE_TESTS)
    message(FATAL_ERROR "Python's Mirror, Tree and load need ${needs}")
  endif()
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/frametree)
add_library(frametree_python MODULE
            native/call.c native/handle.c native/load.c native/lookup.c native/methods.c
            native/module.c native/prepared.c native/shared_tree.c native/values.c)
set_target_properties(frametree_python PROPERTIES PREFIX "" OUTPUT_NAME _native SUFFIX ${suffix}
                      LIBRARY_OUTPUT_DIRECTORY ${package})
if(suffix STREQUAL .abi3.so)
  target_compile_definitions(frametree_python PRIVATE Py_LIMITED_API=0x030B0000)
endif()
target_include_directories(frametree_python SYSTEM PRIVATE ${headers})
target_link_libraries(frametree_python PRIVATE frametree_model_objects frametree_client)
# The library's functions stay private, so they cannot clash with a libframetree in the process.
target_link_options(frametree_python PRIVATE LINKER:--exclude-libs,ALL)

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/src/frametree
     src/frametree/*.py*)
file(MAKE_DIRECTORY ${package})
foreach(file ${files})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/src/frametree/${file} ${package}/${file} SYMBOLIC
       COPY_ON_ERROR)
endforeach()
