add_subdirectory(text)
add_subdirectory(models)
add_subdirectory(recordings)
