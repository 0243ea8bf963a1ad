pkg_check_modules(MODELS REQUIRED IMPORTED_TARGET expat jansson)

# Reading and loading, which Python's native part uses too.
add_library(frametree_model_objects OBJECT
  fetch.c formats.c load.c
  common/animation.c common/decode.c common/file.c common/json_fields.c common/model.c
  common/sampler.c common/transform.c common/validate.c
  export/cursor.c export/entry.c export/read.c export/write.c
  gltf/accessor.c gltf/animation.c gltf/buffer.c gltf/glb.c gltf/gltf.c gltf/names.c gltf/sampler.c
  gltf/snap.c gltf/transform.c gltf/uri.c gltf/visuals.c
  urdf/attribute.c urdf/children.c urdf/element.c urdf/joint.c urdf/preprocess.c urdf/resource.c
  urdf/robot.c urdf/urdf.c urdf/version.c urdf/visual.c urdf/xacro.c)
target_include_directories(frametree_model_objects PUBLIC ${PROJECT_SOURCE_DIR}/client/include)
target_link_libraries(frametree_model_objects PUBLIC frametree_text PkgConfig::MODELS)

if(FRAMETREE_PROGRAMS)
  add_library(frametree_models STATIC animate.c player.c)
  target_link_libraries(frametree_models PUBLIC frametree_model_objects frametree
                                                frametree_recordings)
endif()
