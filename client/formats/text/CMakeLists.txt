add_library(frametree_text STATIC escape.c lines.c number.c time.c)
target_link_libraries(frametree_text PUBLIC frametree_base m)
