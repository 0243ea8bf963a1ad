add_subdirectory(text)
add_subdirectory(tables)
add_subdirectory(models)
add_subdirectory(recordings)
