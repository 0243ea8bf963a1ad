add_library(frametree_tree_objects OBJECT
            append.c array.c clear.c cubic.c definition.c error.c frames.c guess.c history.c index.c joints.c
            journal.c link.c lookup.c many.c memo.c mimics.c motion.c name.c nodes.c path.c
            publish.c reader.c reparent.c route.c set.c staging.c trace.c trajectory.c transform.c
            tree.c types.c usual.c velocity.c)
# The math library does not export these kernels, so they are linked with their one user.
target_sources(frametree_tree_objects PRIVATE ../math/chain.c ../math/chain_x86.c)
set_source_files_properties(../math/chain_x86.c PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
target_link_libraries(frametree_tree_objects PUBLIC frametree_math_objects)

# All of core with its private symbols, for the daemon and the tests.
add_library(frametree_core STATIC)
target_link_libraries(frametree_core PUBLIC frametree_tree_objects frametree_math_objects)
