# Lists the optional parts in optional-parts.txt in the build folder, which `./dev build` prints.
set(optional_parts_file ${PROJECT_BINARY_DIR}/optional-parts.txt)
file(WRITE ${optional_parts_file} "Optional parts:\n")

# `built` is true or false. `needs` completes the sentence "It needs ...".
function(frametree_optional_part name built needs)
  if(built)
    file(APPEND ${optional_parts_file} "  built    ${name}\n")
  else()
    file(APPEND ${optional_parts_file} "  MISSING  ${name}: it needs ${needs}\n")
    message(STATUS "Building without ${name}: it needs ${needs}")
  endif()
endfunction()
