add_library(frametree_gltf STATIC glb.c gltf.c names.c snap.c transform.c)
target_link_libraries(frametree_gltf PUBLIC frametree_model PRIVATE frametree_json)
