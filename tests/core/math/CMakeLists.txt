# These link the shared library, which also shows that it exports what its headers declare.
foreach(name traps vectors rotations curves matrices arrays conventions)
  frametree_check(math_${name} SOURCES test_${name}.c LIBRARIES frametree_math)
endforeach()
frametree_check(math_kernels SOURCES test_kernels.c LIBRARIES frametree_math_objects)

find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_FOUND)
  frametree_check(math_eigen SOURCES test_eigen.cpp LIBRARIES frametree_math Eigen3::Eigen)
  # An oracle need not be fast, and Eigen is slow to optimise.
  target_compile_options(test_math_eigen PRIVATE -O0)
else()
  message(STATUS "Eigen 3 is missing: the math library will not be compared with it")
endif()
