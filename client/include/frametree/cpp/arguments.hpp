// Views that functions take their names and arrays by. They own nothing, so do not store them.
#ifndef FRAMETREE_CPP_ARGUMENTS_HPP
#define FRAMETREE_CPP_ARGUMENTS_HPP

#include <frametree/cpp/pose.hpp>
#include <frametree/cpp/time.hpp>

#include <array>
#include <iterator>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace frametree {

using Names = std::vector<std::string>;

// As a target, it means the root of the source's tree.
inline constexpr std::nullptr_t root = nullptr;

namespace detail {

// C would end the text at a NUL, and so name another frame.
inline const char *c_text(const std::string &text) {
    if (text.find('\0') != std::string::npos)
        throw Error(FTREE_INVALID, "a name or a note cannot contain a NUL character");
    return text.c_str();
}

inline const char *c_text_or_null(const std::string &text) {
    return text.empty() ? nullptr : c_text(text);
}

inline std::string to_string(const char *text) {
    return text ? text : "";
}

// The array is never NULL, which would mean every frame.
inline std::vector<const char *> c_names(const Names &names) {
    std::vector<const char *> pointers(names.size() + 1);
    for (std::size_t i = 0; i < names.size(); i++)
        pointers[i] = c_text(names[i]);
    return pointers;
}

template <typename Range> using PointerOf = decltype(std::data(std::declval<Range &>()));
template <typename Range> using ItemOf = std::remove_pointer_t<PointerOf<Range>>;

} // namespace detail

// Any kind of string. Only a string_view is copied.
class Name {
  public:
    Name(const char *text) noexcept : text_(text) {
    }
    Name(std::nullptr_t) noexcept : text_(nullptr) {
    }
    Name(const std::string &text) : text_(detail::c_text(text)) {
    }
    Name(std::string_view text) : copy_(text), text_(detail::c_text(copy_)) {
    }
    Name(const Name &) = delete;
    Name &operator=(const Name &) = delete;

    const char *c_str() const noexcept {
        return text_;
    }

  private:
    std::string copy_;
    const char *text_;
};

// A vector, an array, or anything else with data() and size().
template <typename T> struct Span {
    Span(T *first, std::size_t count) noexcept : data(first), size(count) {
    }
    template <typename Range,
              typename = std::enable_if_t<std::is_convertible_v<detail::PointerOf<Range>, T *>>>
    Span(Range &&range) : Span(std::data(range), static_cast<std::size_t>(std::size(range))) {
    }
    Span(const std::initializer_list<std::remove_const_t<T>> &list) noexcept
        : Span(list.begin(), list.size()) {
    }

    T *data;
    std::size_t size;
};

// A range of Time, or of std::chrono::nanoseconds since the clock's zero.
struct Times {
    template <typename Range, typename Item = std::remove_const_t<detail::ItemOf<const Range>>,
              typename = std::enable_if_t<std::is_same_v<Item, Time> ||
                                          std::is_same_v<Item, std::chrono::nanoseconds>>>
    Times(const Range &range)
        : data(reinterpret_cast<const ftree_time *>(std::data(range))), size(std::size(range)) {
        static_assert(sizeof(Item) == sizeof(ftree_time));
    }

    const ftree_time *data;
    std::size_t size;
};

// Specialise this with `using Scalar = float` or `double` for a type that is just x, y and z.
template <typename T> struct PointTraits {};
template <> struct PointTraits<Vec3> { using Scalar = double; };
template <typename Real> struct PointTraits<std::array<Real, 3>> { using Scalar = Real; };

// Packed x y z triples. `count` is the number of points. With one array they change in place.
class Points {
  public:
    Points(const double *in, double *out, std::size_t count) : Points(FTREE_F64, in, out, count) {
    }
    Points(const float *in, float *out, std::size_t count) : Points(FTREE_F32, in, out, count) {
    }
    Points(const float *in, double *out, std::size_t count)
        : Points(FTREE_F32_TO_F64, in, out, count) {
    }
    template <typename Real> Points(Real *xyz, std::size_t count) : Points(xyz, xyz, count) {
    }
    template <typename Range, typename Real = typename PointTraits<detail::ItemOf<Range>>::Scalar>
    Points(Range &range) : Points(reinterpret_cast<Real *>(std::data(range)), std::size(range)) {
        static_assert(sizeof(detail::ItemOf<Range>) == 3 * sizeof(Real));
    }

    // FTREE_DIRECTIONS or FTREE_NORMALS.
    Points as(ftree_vector_kind kind) const noexcept {
        Points other = *this;
        other.points_.kind = kind;
        return other;
    }
    ftree_points to_c() const noexcept {
        return points_;
    }

  private:
    Points(ftree_dtype dtype, const void *in, void *out, std::size_t count) noexcept
        : points_{FTREE_POINTS, dtype, count, in, out, false, {}, 0} {
    }

    ftree_points points_;
};

} // namespace frametree

#endif
