add_library(frametree_model STATIC decode.c fetch.c finish.c load.c model.c names.c send.c)
target_link_libraries(frametree_model PUBLIC frametree frametree_text)
