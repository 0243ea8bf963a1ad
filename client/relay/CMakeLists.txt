add_library(frametree_relay STATIC clock.c names.c relay.c report.c resync.c send.c)
target_link_libraries(frametree_relay PUBLIC frametree frametree_base frametree_text PRIVATE m)
