// The sizes of rounding errors.
#pragma once

#include <limits>

namespace malfatti {

inline constexpr double kEps = std::numeric_limits<double>::epsilon();
inline constexpr double kRoundoff = kEps / 2;  // the most that one operation loses, relatively
inline constexpr double kTiny = 1e-300;        // more than any underflow can lose

}  // namespace malfatti
