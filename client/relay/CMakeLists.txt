add_library(frametree_relay STATIC
            clock.c held.c history.c names.c relay.c report.c restart.c resync.c send.c statics.c)
target_link_libraries(frametree_relay PUBLIC frametree frametree_base frametree_text PRIVATE m)
