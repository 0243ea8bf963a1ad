// Instants and durations. A number without a unit is neither.
#ifndef FRAMETREE_CPP_TIME_HPP
#define FRAMETREE_CPP_TIME_HPP

#include <frametree/cpp/error.hpp>
#include <frametree/types.h>

#include <chrono>
#include <cmath>
#include <type_traits>

namespace frametree {

// An instant on the users' clock, wall or simulated.
using Time = std::chrono::time_point<std::chrono::system_clock, std::chrono::nanoseconds>;
// Any std::chrono duration converts to it.
using Duration = std::chrono::duration<double>;

// An instant as an argument: a point on the system clock, or the time since the clock's zero.
class Instant {
  public:
    template <typename Rep, typename Period>
    Instant(std::chrono::duration<Rep, Period> since_zero) {
        std::chrono::duration<long double, std::nano> wide = since_zero;
        if (!(std::fabs(wide.count()) < 0x1p63L))
            throw Error(FTREE_INVALID, "an instant must lie within 292 years of zero");
        if constexpr (std::is_floating_point_v<Rep>)
            nanoseconds_ = std::llround(wide.count());
        else
            nanoseconds_ = std::chrono::duration_cast<std::chrono::nanoseconds>(since_zero).count();
    }
    template <typename Since>
    Instant(std::chrono::time_point<std::chrono::system_clock, Since> time)
        : Instant(time.time_since_epoch()) {
    }

    ftree_time nanoseconds() const noexcept {
        return nanoseconds_;
    }
    Time time() const noexcept {
        return Time(std::chrono::nanoseconds(nanoseconds_));
    }

  private:
    ftree_time nanoseconds_;
};

namespace detail {

template <typename T> using IfInstant = std::enable_if_t<std::is_convertible_v<T, Instant>>;

inline Time to_time(ftree_time nanoseconds) noexcept {
    return Time(std::chrono::nanoseconds(nanoseconds));
}

struct Common {};

} // namespace detail

// The time of a lookup: `latest`, `common`, or an instant.
class When {
  public:
    constexpr When() noexcept : when_{FTREE_LATEST, 0} {
    }
    constexpr explicit When(detail::Common) noexcept : when_{FTREE_COMMON, 0} {
    }
    template <typename T, typename = detail::IfInstant<T>>
    When(T instant) : when_{FTREE_INSTANT, Instant(instant).nanoseconds()} {
    }

    ftree_when to_c() const noexcept {
        return when_;
    }

  private:
    ftree_when when_;
};

// The newest pose of each frame on the path.
inline constexpr When latest{};
// The latest instant that every frame on the path has reached. This is tf2's time zero.
inline constexpr When common{detail::Common{}};

} // namespace frametree

#endif
