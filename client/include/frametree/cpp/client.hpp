// A connection to the daemon. It connects again by itself, as the C client does.
#ifndef FRAMETREE_CPP_CLIENT_HPP
#define FRAMETREE_CPP_CLIENT_HPP

#include <frametree/cpp/prepared.hpp>
#include <frametree/cpp/reads.hpp>
#include <frametree/cpp/subscription.hpp>
#include <frametree/cpp/writes.hpp>

#include <algorithm>

namespace frametree {
namespace detail {

struct ClientApi {
    static constexpr auto lookup = ftree_client_lookup;
    static constexpr auto lookup_many = ftree_client_lookup_many;
    static constexpr auto trajectory = ftree_client_trajectory_with_flags;
    static constexpr auto transform = ftree_client_transform;
    static constexpr auto deskew = ftree_client_deskew;
    static constexpr auto velocity = ftree_client_velocity;
    static constexpr auto frames = ftree_client_frames;
    static constexpr auto publish = ftree_client_publish;
    static constexpr auto set_joints = ftree_client_set_joints;
    static constexpr auto clear_history = ftree_client_clear_history;
    static constexpr auto clear_all_history = ftree_client_clear_all_history;
    static constexpr auto set = ftree_client_set;
    static constexpr auto update = ftree_client_update;
    static constexpr auto reparent = ftree_client_reparent;
    static constexpr auto attach = ftree_client_attach;
    static constexpr auto remove_many = ftree_client_remove_many;
    static constexpr auto lock = ftree_client_lock;
    static constexpr auto unlock = ftree_client_unlock;
};

} // namespace detail

// An empty string or zero means the default of ftree_client_options.
struct ClientOptions {
    std::string address{}, token{}, name{};
    Duration timeout{};
    bool lazy = false;
    std::string tls_ca{}; // a PEM file of the certificates to trust for a tls: address

    ftree_client_options to_c() const {
        ftree_client_options options{};
        options.address = detail::c_text_or_null(address);
        options.token = detail::c_text_or_null(token);
        options.name = detail::c_text_or_null(name);
        options.timeout = timeout.count();
        options.lazy = lazy;
        options.tls_ca = detail::c_text_or_null(tls_ca);
        return options;
    }
};

struct SamplesOptions {
    std::optional<Names> frames{};       // the default is every frame
    std::optional<Instant> from{}, to{}; // both inclusive
};

// Only one thread may use it at a time, even for its const functions.
class Client : public detail::Reads<Client, detail::ClientApi>,
               public detail::Writes<Client, detail::ClientApi> {
  public:
    explicit Client(const ClientOptions &options = {}) {
        ftree_client_options given = options.to_c();
        ftree_client *made = nullptr;
        detail::call(ftree_client_open, &given, &made);
        client_.reset(made, ftree_client_close);
    }
    explicit Client(const std::string &address) : Client(ClientOptions{address}) {
    }
    Client(Client &&) noexcept = default;
    Client &operator=(Client &&) noexcept = default;

    JointSet prepare_joints(const Names &joints) {
        return {client_, joints, ftree_client_prepare_joints};
    }

    ftree_info info() const {
        ftree_info found;
        detail::call(ftree_client_info, handle(), &found);
        return found;
    }

    // Every stored sample in the span, in memory or on disk, in order of stamp.
    std::vector<Sample> samples(const SamplesOptions &options = {}) const {
        std::vector<const char *> names;
        ftree_samples_options given{};
        if (options.frames) {
            names = detail::c_names(*options.frames);
            given.frames = names.data();
            given.frame_count = options.frames->size();
        }
        given.has_from = options.from.has_value();
        given.from = options.from ? options.from->nanoseconds() : 0;
        given.has_to = options.to.has_value();
        given.to = options.to ? options.to->nanoseconds() : 0;
        detail::Collector<Sample> all;
        detail::call(ftree_client_samples, handle(), &given,
                     &detail::Collector<Sample>::add<ftree_sample>, &all);
        return all.take();
    }

    // ---- The log ----

    // The newest `limit` changes (0: all), newest first. With a frame, only what happened to it.
    std::vector<Change> log(std::size_t limit = 0, const Name &frame = nullptr) const {
        detail::Collector<Change> all;
        detail::call(ftree_client_log, handle(), frame.c_str(), limit,
                     &detail::Collector<Change>::add<ftree_change>, &all);
        return all.take();
    }

    // A `revision` of 0 means the newest change of a definition.
    Change undo(std::uint64_t revision = 0, const EditOptions &options = {}) {
        return detail::edit(options, [&](const ftree_edit_options *given) {
            detail::call(ftree_client_undo, handle(), revision, given);
        });
    }

    // ---- Subscriptions ----

    // The callback hears of every source, and then of each whose answer changes.
    Subscription subscribe(const Name &target, const Names &sources, Callback callback,
                           const SubscribeOptions &options = {}) {
        return start(target, detail::c_names(sources).data(), sources.size(), std::move(callback),
                     options);
    }

    // For every frame of the target's tree, including those that are added later.
    Subscription subscribe_all(const Name &target, Callback callback,
                               const SubscribeOptions &options = {}) {
        return start(target, nullptr, 0, std::move(callback), options);
    }

    // Waits up to `timeout` for answers, and runs the callbacks. It throws when the connection
    // breaks, and returns false while it is connecting again.
    bool step(Duration timeout = {}) {
        ftree_error error;
        ftree_status status =
            ftree_client_step(handle(), has_answers() ? 0 : timeout.count(), &error);
        // A callback may subscribe, so go through a copy of the list.
        for (const auto &each : std::vector(inboxes_))
            if (std::shared_ptr<detail::Inbox> inbox = each.lock())
                inbox->deliver();
        if (status != FTREE_OK && status != FTREE_PENDING)
            throw Error(error);
        return status == FTREE_OK;
    }

    // True if another call has received answers for step(). The socket does not show those.
    bool has_answers() const noexcept {
        return std::any_of(inboxes_.begin(), inboxes_.end(), [](const auto &each) {
            std::shared_ptr<detail::Inbox> inbox = each.lock();
            return inbox && !inbox->empty();
        });
    }

    ftree_client *handle() const {
        return detail::require_handle(client_.get());
    }

  private:
    Subscription start(const Name &target, const char *const *sources, std::size_t count,
                       Callback callback, const SubscribeOptions &options) {
        ftree_subscribe_options given{};
        given.time = options.time;
        given.max_rate = options.max_rate;
        given.max_gap = options.max_gap.count();
        given.matrix = options.matrix;
        given.strict = options.strict;
        auto ended = [](const auto &each) { return each.expired(); };
        inboxes_.erase(std::remove_if(inboxes_.begin(), inboxes_.end(), ended), inboxes_.end());

        auto inbox = std::make_shared<detail::Inbox>(std::move(callback));
        inboxes_.emplace_back(inbox);
        Subscription made;
        detail::call(ftree_client_subscribe, handle(), target.c_str(), sources, count, &given,
                     &detail::Inbox::add, inbox.get(), &made.id_);
        made.client_ = client_;
        made.inbox_ = std::move(inbox);
        return made;
    }

    std::shared_ptr<ftree_client> client_;
    std::vector<std::weak_ptr<detail::Inbox>> inboxes_;
};

} // namespace frametree

#endif
