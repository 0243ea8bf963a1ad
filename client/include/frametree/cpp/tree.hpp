// A tree in the program's own memory, with no daemon.
#ifndef FRAMETREE_CPP_TREE_HPP
#define FRAMETREE_CPP_TREE_HPP

#include <frametree/cpp/prepared.hpp>
#include <frametree/cpp/reads.hpp>
#include <frametree/cpp/writes.hpp>

namespace frametree {
namespace detail {

struct TreeApi {
    static constexpr auto lookup = ftree_tree_lookup;
    static constexpr auto lookup_many = ftree_tree_lookup_many;
    static constexpr auto trajectory = ftree_tree_trajectory_with_flags;
    static constexpr auto transform = ftree_tree_transform;
    static constexpr auto deskew = ftree_tree_deskew;
    static constexpr auto velocity = ftree_tree_velocity;
    static constexpr auto publish = ftree_tree_publish;
    static constexpr auto set_joints = ftree_tree_set_joints;
    static constexpr auto clear_history = ftree_tree_clear_history;
    static constexpr auto clear_all_history = ftree_tree_clear_all_history;
    static constexpr auto set = ftree_tree_set;
    static constexpr auto update = ftree_tree_update;
    static constexpr auto reparent = ftree_tree_reparent;
    static constexpr auto attach = ftree_tree_attach;
    static constexpr auto remove_many = ftree_tree_remove_many;
    static constexpr auto lock = ftree_tree_lock;
    static constexpr auto unlock = ftree_tree_unlock;

    static ftree_status frames(const ftree_tree *tree, ftree_frame_fn *on_frame, void *context,
                               ftree_error * /*error*/) {
        ftree_tree_frames(tree, on_frame, context);
        return FTREE_OK;
    }
};

template <typename Clock> ftree_time read_clock(void * /*context*/) {
    return std::chrono::nanoseconds(Clock::now().time_since_epoch()).count();
}

} // namespace detail

// The reads of a tree that something else owns.
class TreeView : public detail::Reads<TreeView, detail::TreeApi> {
  public:
    explicit TreeView(const ftree_tree *tree) noexcept : tree_(tree) {
    }
    const ftree_tree *handle() const noexcept {
        return tree_;
    }

  private:
    const ftree_tree *tree_;
};

// Zero means the default of ftree_tree_options.
struct TreeOptions {
    Duration history{};
    std::size_t max_frames = 0, max_history_bytes = 0;
};

// Any number of threads may read it while no thread writes. It uses the system's clocks.
class Tree : public detail::Reads<Tree, detail::TreeApi>,
             public detail::Writes<Tree, detail::TreeApi> {
  public:
    explicit Tree(const TreeOptions &options = {}) {
        ftree_tree_options given{};
        given.history = options.history.count();
        given.max_frames = options.max_frames;
        given.max_history_bytes = options.max_history_bytes;
        given.wall_clock = detail::read_clock<std::chrono::system_clock>;
        given.monotonic_clock = detail::read_clock<std::chrono::steady_clock>;
        ftree_tree *made = nullptr;
        detail::call(ftree_tree_create, &given, &made);
        tree_.reset(made, ftree_tree_destroy);
    }
    Tree(Tree &&) noexcept = default;
    Tree &operator=(Tree &&) noexcept = default;

    Query prepare_query(const Name &target, const Names &sources) const {
        return {tree_, sources, ftree_tree_prepare_query, target.c_str()};
    }
    JointSet prepare_joints(const Names &joints) {
        return {tree_, joints, ftree_tree_prepare_joints};
    }

    // Removes the frames whose `ttl` has run out. A tree has no timer, so call this regularly.
    void expire() {
        ftree_tree_expire(handle());
    }

    ftree_tree *handle() const {
        return detail::require_handle(tree_.get());
    }

  private:
    std::shared_ptr<ftree_tree> tree_;
};

} // namespace frametree

#endif
