// Prepared queries and joint sets. Each keeps its tree, mirror or client alive.
#ifndef FRAMETREE_CPP_PREPARED_HPP
#define FRAMETREE_CPP_PREPARED_HPP

#include <frametree/cpp/options.hpp>
#include <frametree/cpp/results.hpp>
#include <frametree/query.h>

#include <memory>

namespace frametree {
namespace detail {

template <typename Handle> Handle *require_handle(Handle *handle) {
    if (!handle)
        throw Error(FTREE_INVALID, "this object has been moved from");
    return handle;
}

// A C handle for a list of names, and a share in what it was prepared on.
template <typename Handle, void (*destroy)(Handle *)> class Prepared {
  public:
    template <typename Prepare, typename Owner, typename... Args>
    Prepared(std::shared_ptr<Owner> owner, const Names &names, Prepare prepare, Args... args)
        : size_(names.size()) {
        Handle *made = nullptr;
        call(prepare, require_handle(owner.get()), args..., c_names(names).data(), size_, &made);
        handle_ = {made, Deleter{std::move(owner)}};
    }

    std::size_t size() const noexcept {
        return size_;
    }
    Handle *handle() const {
        return require_handle(handle_.get());
    }

  protected:
    void require_size(std::size_t size) const {
        if (size != size_)
            throw Error(FTREE_INVALID, "the array must have one item for each prepared name");
    }

  private:
    struct Deleter {
        void operator()(Handle *prepared) const noexcept {
            destroy(prepared);
        }
        std::shared_ptr<void> owner;
    };

    std::unique_ptr<Handle, Deleter> handle_;
    std::size_t size_;
};

} // namespace detail

// It belongs to one thread at a time.
class Query : public detail::Prepared<ftree_query, ftree_query_destroy> {
  public:
    using Prepared::Prepared;

    // Fills in the pose of each source, in order, from one state of the tree.
    ReadInfo read_into(Span<Pose> poses, const LookupOptions &options = {}) {
        require_size(poses.size);
        ftree_lookup_options given = options.to_c();
        ftree_query_info info;
        detail::call(ftree_query_read, handle(), &given, poses.data, &info);
        return detail::info_of(info);
    }

    // The same, into a new vector.
    std::vector<Pose> read(const LookupOptions &options = {}) {
        std::vector<Pose> poses(size());
        read_into(poses, options);
        return poses;
    }
};

class JointSet : public detail::Prepared<ftree_joint_set, ftree_joint_set_destroy> {
  public:
    using Prepared::Prepared;

    // Takes one position for each joint, in order.
    void write(Span<const double> positions, const WriteOptions &options = {}) {
        require_size(positions.size);
        ftree_write_options given = options.to_c();
        detail::call(ftree_joint_set_write, handle(), positions.data, &given);
    }
};

} // namespace frametree

#endif
