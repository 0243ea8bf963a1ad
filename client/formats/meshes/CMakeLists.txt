# assimp is large, so it is never linked. It is loaded when the first mesh is read.
option(FRAMETREE_MESHES "Let the viewer read mesh files, if assimp is installed" ON)
pkg_check_modules(ASSIMP assimp>=5.0)
set(found FALSE)
if(FRAMETREE_MESHES AND ASSIMP_FOUND)
  set(found TRUE)
endif()
frametree_optional_part("mesh files in the viewer" ${found}
                        "assimp 5 or later (libassimp-dev), and the option FRAMETREE_MESHES")
if(found)
  add_library(frametree_meshes STATIC assimp.c files.c import.c material.c pack.c)
  target_include_directories(frametree_meshes SYSTEM PRIVATE ${ASSIMP_INCLUDE_DIRS})
  # The headers fit only the library with the same soname, such as libassimp.so.5.
  file(REAL_PATH ${pkgcfg_lib_ASSIMP_assimp} library)
  string(REGEX MATCH "libassimp\\.so(\\.[0-9]+)?" soname ${library})
  target_compile_definitions(frametree_meshes PRIVATE ASSIMP_SONAME="${soname}")
  # cpack finds only linked libraries, so the .deb is told of this one, such as libassimp5.
  string(REPLACE ".so." "" package ${soname})
  set_property(GLOBAL PROPERTY FRAMETREE_RECOMMENDED_PACKAGES ${package})
else()
  add_library(frametree_meshes STATIC without_assimp.c)
endif()
target_link_libraries(frametree_meshes PRIVATE frametree_models ${CMAKE_DL_LIBS} m)
