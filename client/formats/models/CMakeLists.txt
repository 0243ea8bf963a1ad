pkg_check_modules(MODELS REQUIRED IMPORTED_TARGET expat jansson)

add_library(frametree_models STATIC
  fetch.c formats.c load.c send.c
  export/cursor.c export/entry.c export/read.c export/write.c
  gltf/glb.c gltf/gltf.c gltf/names.c gltf/snap.c gltf/transform.c
  urdf/joint.c urdf/preprocess.c urdf/urdf.c
  common/decode.c common/file.c common/json_fields.c common/model.c common/validate.c)
target_link_libraries(frametree_models PUBLIC frametree frametree_text PkgConfig::MODELS)
