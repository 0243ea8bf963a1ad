add_library(frametree_tree_objects OBJECT
  read/clocks.c read/cubic.c read/dependencies.c read/deskew.c read/deskew_apply.c
  read/distinct_instants.c read/explain.c read/frames.c read/joint.c read/kinematics.c read/link.c
  read/lookup.c read/lookup_fast.c read/lookup_many.c read/lookup_many_fast.c read/memo.c
  read/path.c read/path_fast.c read/points.c read/query.c read/reader.c read/route.c read/scale.c
  read/trajectory.c read/trajectory_fast.c read/velocity.c read/warnings.c
  storage/definition.c storage/health.c storage/history.c storage/interval.c storage/mimics.c
  storage/motion.c storage/nodes.c storage/shared_ring.c storage/transform.c storage/types.c
  storage/yield.c
  write/attach.c write/clear_history.c write/continuity.c write/create.c write/edit.c
  write/expiry.c write/guard.c write/joint_set.c write/lock.c write/publish.c write/publish_fast.c
  write/publish_rules.c write/remove.c write/remove_many.c write/reparent.c write/set.c
  write/set_joints.c write/set_joints_fast.c write/staging.c write/transaction.c write/undo.c
  write/update.c)
# The math library does not export these kernels, so they are linked with their one user.
target_sources(frametree_tree_objects PRIVATE ../math/chain.c ../math/chain_x86.c)
set_source_files_properties(../math/chain_x86.c PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
target_link_libraries(frametree_tree_objects PUBLIC frametree_base_objects frametree_math_objects)

# All of core with its private symbols, for the daemon and the tests.
add_library(frametree_core STATIC)
target_link_libraries(frametree_core PUBLIC frametree_tree_objects frametree_math_objects
                      frametree_base_objects)
