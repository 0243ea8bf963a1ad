add_library(frametree_math_objects OBJECT
            affine.c angle.c array.c convert.c curve.c elementary.c euler.c invert.c kernel.c
            kernel_x86.c mat3.c mat4.c quat.c trs.c vec3.c vec4.c)
add_library(frametree_math SHARED $<TARGET_OBJECTS:frametree_math_objects>)
add_library(frametree_math_static STATIC $<TARGET_OBJECTS:frametree_math_objects>)
add_library(frametree::math ALIAS frametree_math)

foreach(target frametree_math_objects frametree_math frametree_math_static)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>)
  target_link_libraries(${target} PUBLIC m)
endforeach()

# Lets one exported function be inlined into another.
target_compile_options(frametree_math_objects PRIVATE -fno-semantic-interposition)
set_target_properties(frametree_math frametree_math_static PROPERTIES OUTPUT_NAME frametree-math)
set_target_properties(frametree_math PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})
