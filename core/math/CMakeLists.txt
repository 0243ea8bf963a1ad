add_library(frametree_math_objects OBJECT
            affine.c angle.c array.c convert.c curve.c elementary.c euler.c invert.c kernel.c
            kernel_x86.c mat3.c mat4.c quat.c trs.c vec3.c vec4.c)
target_include_directories(frametree_math_objects PUBLIC ${PROJECT_SOURCE_DIR}/core/include)
target_link_libraries(frametree_math_objects PUBLIC m)
# Lets one exported function be inlined into another.
target_compile_options(frametree_math_objects PRIVATE -fno-semantic-interposition)

frametree_seal(math.o frametree_math_objects)
add_library(frametree_math SHARED $<TARGET_OBJECTS:frametree_math_objects>)
add_library(frametree_math_static STATIC math.o)
frametree_publish(frametree_math math frametree-math "Vectors, rotations and matrices")
