pkg_check_modules(MODELS REQUIRED IMPORTED_TARGET expat jansson)

add_library(frametree_models STATIC
  animate.c fetch.c formats.c load.c player.c send.c
  export/cursor.c export/entry.c export/read.c export/write.c
  gltf/accessor.c gltf/animation.c gltf/buffer.c gltf/glb.c gltf/gltf.c gltf/names.c
  gltf/sampler.c gltf/snap.c gltf/transform.c gltf/uri.c
  urdf/attribute.c urdf/children.c urdf/element.c urdf/joint.c urdf/preprocess.c urdf/robot.c
  urdf/urdf.c urdf/version.c urdf/xacro.c
  common/animation.c common/decode.c common/file.c common/json_fields.c common/model.c
  common/sampler.c common/transform.c common/validate.c)
target_link_libraries(frametree_models PUBLIC frametree frametree_recordings frametree_text
                                              PkgConfig::MODELS)
