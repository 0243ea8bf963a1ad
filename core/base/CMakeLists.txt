add_library(frametree_base_objects OBJECT
            array.c assert.c encoding.c error.c hash_index.c instant.c name.c name_table.c status.c
            suggest.c utf8.c)
target_include_directories(frametree_base_objects PUBLIC ${PROJECT_SOURCE_DIR}/core/include)
target_link_libraries(frametree_base_objects PUBLIC m)

# libframetree hides these symbols, so a program that uses them links its own copy.
add_library(frametree_base STATIC)
target_link_libraries(frametree_base PUBLIC frametree_base_objects)
