add_library(frametree_relay STATIC clock.c names.c relay.c send.c resync.c)
target_link_libraries(frametree_relay PUBLIC frametree frametree_text PRIVATE m)
