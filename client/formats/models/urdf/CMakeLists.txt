pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat)
add_library(frametree_urdf STATIC joint.c tidy.c urdf.c)
target_link_libraries(frametree_urdf PUBLIC frametree_model PRIVATE PkgConfig::EXPAT)
