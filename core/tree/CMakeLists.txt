add_library(frametree_tree_objects OBJECT
            array.c clear.c cubic.c definition.c error.c frames.c guess.c history.c index.c joints.c
            journal.c link.c lookup.c many.c memo.c mimics.c motion.c name.c nodes.c path.c
            publish.c reader.c reparent.c route.c set.c staging.c trace.c trajectory.c transform.c
            tree.c types.c velocity.c)
target_link_libraries(frametree_tree_objects PUBLIC frametree_math_objects)

# All of core with its private symbols, for the daemon and the tests.
add_library(frametree_core STATIC)
target_link_libraries(frametree_core PUBLIC frametree_tree_objects frametree_math_objects)
