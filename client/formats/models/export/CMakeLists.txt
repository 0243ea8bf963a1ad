pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
add_library(frametree_json STATIC cursor.c entry.c read.c values.c write.c)
target_link_libraries(frametree_json PUBLIC frametree_model PkgConfig::JANSSON)
