// Sets of tiles that cannot all hold a centre, and the search for one among the tiles of a pattern.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace malfatti::proof {

// Tiles by number, ascending.
using Pattern = std::vector<int>;

class RefutedPatterns {
 public:
  explicit RefutedPatterns(int tiles) : shelves_(tiles) {}

  void add(const Pattern& pattern) {
    const int end = pattern.back();
    Shelf& shelf = shelves_[end];
    const unsigned bit = shelf.count++ % kBlock;
    if (bit == 0) shelf.words.resize(shelf.words.size() + end);
    for (const int tile : pattern) {
      if (tile < end) shelf.words[shelf.words.size() - end + tile] |= std::uint64_t{1} << bit;
    }
  }

  // Whether a refuted pattern ends at pattern[last] and has only tiles of `pattern`.
  [[nodiscard]] bool rule_out(const Pattern& pattern, int last) {
    const int end = pattern[last];
    const Shelf& shelf = shelves_[end];
    if (shelf.count == 0) return false;
    empty_.clear();
    for (int tile = 0, next = 0; tile < end; ++tile) {
      if (tile == pattern[next]) {
        ++next;
      } else {
        empty_.push_back(tile);
      }
    }
    std::size_t block = 0;
    for (unsigned left = shelf.count; left > 0; left -= std::min(left, kBlock), block += end) {
      std::uint64_t fitting = left >= kBlock ? ~std::uint64_t{0} : (std::uint64_t{1} << left) - 1;
      for (const int tile : empty_) fitting &= ~shelf.words[block + tile];
      if (fitting != 0) return true;
    }
    return false;
  }

 private:
  static constexpr unsigned kBlock = 64;

  // The patterns that end at one tile, in blocks of 64. A block has a word for each earlier tile,
  // whose bits say which of the patterns use it.
  struct Shelf {
    unsigned count = 0;
    std::vector<std::uint64_t> words;
  };

  std::vector<Shelf> shelves_;
  std::vector<int> empty_;
};

}  // namespace malfatti::proof
