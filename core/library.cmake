# How the two public libraries are made and installed.

# frametree_seal(OUTPUT OBJECT_LIBRARY...) joins their objects into one, in which only the exported
# symbols are global. A private name in a static library then cannot clash with one of its user's.
function(frametree_seal output)
  list(TRANSFORM ARGN REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  separate_arguments(compiler UNIX_COMMAND "${CMAKE_C_COMPILER_ARG1}")
  list(PREPEND compiler ${CMAKE_C_COMPILER})
  if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    # Machine code even under link-time optimisation, which objcopy and other compilers need.
    list(APPEND compiler -flinker-output=nolto-rel)
  elseif(CMAKE_C_COMPILER_TARGET)
    list(APPEND compiler --target=${CMAKE_C_COMPILER_TARGET})
  endif()
  add_custom_command(OUTPUT ${output} DEPENDS ${ARGN} ${objects}
                     COMMAND ${compiler} -r -nostdlib -Wl,--build-id=none -o ${output} ${objects}
                     COMMAND ${CMAKE_OBJCOPY} --localize-hidden ${output}
                     COMMAND_EXPAND_LISTS VERBATIM)
endfunction()

# frametree_publish(TARGET NAME FILE DESCRIPTION [LIBRARY...]) gives the shared library TARGET and
# its twin TARGET_static to users as frametree::NAME, frametree::NAME_static, libFILE and FILE.pc.
# The libraries are what a static link needs besides.
function(frametree_publish target name file description)
  foreach(kind "" _static)
    add_library(frametree::${name}${kind} ALIAS ${target}${kind})
    set_target_properties(${target}${kind} PROPERTIES OUTPUT_NAME ${file} EXPORT_NAME ${name}${kind}
                          LINKER_LANGUAGE C)
    target_include_directories(${target}${kind}
                               INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>)
    target_link_libraries(${target}${kind} PUBLIC m)
  endforeach()
  set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION}
                        SOVERSION ${PROJECT_VERSION_MAJOR})
  if(NOT FRAMETREE_INSTALL)
    return()
  endif()

  foreach(library ${ARGN})
    target_link_libraries(${target}_static INTERFACE $<INSTALL_INTERFACE:${library}>)
    string(APPEND private_libraries " -l${library}")
  endforeach()
  install(TARGETS ${target} ${target}_static EXPORT frametree
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  file(RELATIVE_PATH includes_from_libraries ${CMAKE_INSTALL_FULL_LIBDIR}
       ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/library.pc.in ${file}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${file}.pc
          DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()
