add_library(frametree_model STATIC decode.c fetch.c load.c model.c send.c validate.c)
target_link_libraries(frametree_model PUBLIC frametree frametree_text)

add_subdirectory(export)
add_subdirectory(gltf)
add_subdirectory(urdf)
