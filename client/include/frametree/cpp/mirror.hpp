// A live copy of the daemon's tree in this process.
#ifndef FRAMETREE_CPP_MIRROR_HPP
#define FRAMETREE_CPP_MIRROR_HPP

#include <frametree/cpp/client.hpp>
#include <frametree/cpp/tree.hpp>
#include <frametree/mirror.h>

#include <tuple>

namespace frametree {
namespace detail {

// Runs `read(tree, error)` on one state of the mirror.
template <typename Read>
ftree_status read_mirror(ftree_mirror *mirror, Read read, ftree_error *error) {
    auto run = [](void *context, const ftree_tree *tree, ftree_error *outcome) {
        return (*static_cast<Read *>(context))(tree, outcome);
    };
    return ftree_mirror_read(mirror, run, &read, error);
}

// Turns a read of a tree into one of a mirror. The last argument is the error.
template <auto function> struct OnMirror {
    template <typename... Args> ftree_status operator()(ftree_mirror *mirror, Args... args) const {
        auto read = [&](const ftree_tree *tree, ftree_error * /*error*/) {
            return function(tree, args...);
        };
        return read_mirror(mirror, read, std::get<sizeof...(Args) - 1>(std::tie(args...)));
    }
};

struct MirrorApi {
    static constexpr auto lookup = ftree_mirror_lookup;
    static constexpr OnMirror<TreeApi::lookup_many> lookup_many{};
    static constexpr OnMirror<TreeApi::trajectory> trajectory{};
    static constexpr OnMirror<TreeApi::transform> transform{};
    static constexpr OnMirror<TreeApi::deskew> deskew{};
    static constexpr OnMirror<TreeApi::velocity> velocity{};
    static constexpr OnMirror<TreeApi::frames> frames{};
};

} // namespace detail

struct MirrorOptions : ClientOptions {
    std::optional<Names> frames{}; // copy only these and their ancestors
    bool answer_offline = false, no_shared_memory = false;
};

// Any number of threads may use it at once.
class Mirror : public detail::Reads<Mirror, detail::MirrorApi> {
  public:
    explicit Mirror(const MirrorOptions &options = {}) {
        std::vector<const char *> names;
        ftree_mirror_options given{};
        given.client = options.to_c();
        if (options.frames) {
            names = detail::c_names(*options.frames);
            given.frames = names.data();
            given.frame_count = options.frames->size();
        }
        given.answer_offline = options.answer_offline;
        given.no_shared_memory = options.no_shared_memory;
        ftree_mirror *made = nullptr;
        detail::call(ftree_mirror_open, &given, &made);
        mirror_.reset(made, ftree_mirror_close);
    }
    explicit Mirror(const std::string &address) : Mirror(MirrorOptions{{address}}) {
    }
    Mirror(Mirror &&) noexcept = default;
    Mirror &operator=(Mirror &&) noexcept = default;

    Query prepare_query(const Name &target, const Names &sources) const {
        return {mirror_, sources, ftree_mirror_prepare_query, target.c_str()};
    }

    // Calls `reader(TreeView)`, whose reads all see one state. Updates may wait meanwhile, so keep
    // it short. The view must not outlive the call.
    template <typename Reader> void read(Reader &&reader) const {
        detail::Guard guard;
        auto run = [&](const ftree_tree *tree, ftree_error * /*error*/) {
            guard.run([&] { reader(TreeView(tree)); });
            return FTREE_OK;
        };
        detail::call(detail::read_mirror<decltype(run)>, handle(), run);
        guard.rethrow();
    }

    // Waits until the mirror has every write that the daemon had answered before this call.
    void sync(Duration timeout = std::chrono::seconds(10)) const {
        detail::call(ftree_mirror_sync, handle(), timeout.count());
    }

    // While disconnected, `why` gets the reason.
    ftree_mirror_state state(ftree_error *why = nullptr) const {
        return ftree_mirror_get_state(handle(), why);
    }

    // Waits until the count of updates is no longer `updates`, or until the timeout.
    ftree_mirror_state wait(uint64_t updates, Duration timeout) const {
        return ftree_mirror_wait(handle(), updates, timeout.count());
    }

    ftree_mirror *handle() const {
        return detail::require_handle(mirror_.get());
    }

  private:
    std::shared_ptr<ftree_mirror> mirror_;
};

} // namespace frametree

#endif
