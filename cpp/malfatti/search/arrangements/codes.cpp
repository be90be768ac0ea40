#include "malfatti/search/arrangements/codes.hpp"

#include <array>
#include <bit>
#include <unordered_set>

namespace malfatti {
namespace {

// The group.
constexpr int kMostSpareAxes = 2;
constexpr double kMultiplierChance = 0.4;
constexpr double kFlipsChance = 0.3;
constexpr double kCentralChance = 0.7;
// Its orbits. As many draws again are shared among the words that some elements keep.
constexpr Index kDraws = 40'000;
constexpr int kElements = 12;
constexpr Index kMostOrbits = 600;
constexpr double kEvenWordsChance = 0.6;
// The tabu search, in steps.
constexpr Index kPatience = 400;
constexpr Index kLongestBar = 15;
constexpr double kAnyOrbitChance = 0.02;

using Orbit = std::vector<Word>;

constexpr Word bit(int axis) { return Word{1} << static_cast<unsigned>(axis); }

// It sends each axis to another, and then flips some.
class CubeSymmetry {
 public:
  CubeSymmetry(const std::vector<int>& targets, Word flips)
      : length_(static_cast<int>(targets.size())), flips_(flips), tables_((length_ + 7) / 8) {
    for (int axis = 0; axis < length_; ++axis) {
      std::array<Word, 256>& table = tables_[axis / 8];
      const Word own = bit(axis % 8);
      for (Word rest = 0; rest < own; ++rest) table[own + rest] = table[rest] | bit(targets[axis]);
    }
  }

  Word operator()(Word word) const {
    Word image = flips_;
    for (const std::array<Word, 256>& table : tables_) {
      image ^= table[word & 255U];
      word >>= 8U;
    }
    return image;
  }

  [[nodiscard]] int target(int axis) const { return std::countr_zero((*this)(bit(axis)) ^ flips_); }

  [[nodiscard]] CubeSymmetry after(const CubeSymmetry& first) const {
    std::vector<int> targets(length_);
    for (int axis = 0; axis < length_; ++axis) targets[axis] = target(first.target(axis));
    return {targets, (*this)(first.flips_)};
  }

  // The words that it keeps are the first of these, plus any sum of the rest. Empty if it keeps
  // none.
  [[nodiscard]] std::vector<Word> fixed_words() const {
    std::vector<Word> words{0};
    Word seen = 0;
    for (int first = 0; first < length_; ++first) {
      Word cycle = 0;
      bool set = false;
      for (int axis = first; ((seen | cycle) & bit(axis)) == 0;) {
        cycle |= bit(axis);
        words[0] |= set ? bit(axis) : 0;
        axis = target(axis);
        set = set != ((flips_ & bit(axis)) != 0);
      }
      if (set) return {};
      if (cycle != 0) words.push_back(cycle);
      seen |= cycle;
    }
    return words;
  }

 private:
  int length_;
  Word flips_;
  std::vector<std::array<Word, 256>> tables_;  // one for each byte of a word
};

CubeSymmetry flipping(int length, Word flips) {
  std::vector<int> targets(length);
  std::iota(targets.begin(), targets.end(), 0);
  return {targets, flips};
}

// The first generator turns cycles of axes, mostly of one length. There may also be one that
// multiplies the places in each cycle, and the reflection through the centre.
std::vector<CubeSymmetry> draw_generators(int length, Random& random) {
  const int cycles = static_cast<int>(random.few(length / 3));
  const int period = std::max<int>((length - random.below(kMostSpareAxes + 1)) / cycles, 2);
  int factor = 1 + static_cast<int>(random.below(period - 1));
  if (std::gcd(factor, period) > 1 || !random.chance(kMultiplierChance)) factor = 1;
  const double flip_chance = random.chance(kFlipsChance) ? random.uniform() : 0;
  std::vector<int> turned;
  std::vector<int> multiplied;
  Word flips = 0;
  for (int first = 0; first < length; first = static_cast<int>(turned.size())) {
    int size = period;
    while (first + size > length || period % size != 0)
      size = 1 + static_cast<int>(random.below(period));
    for (int place = 0; place < size; ++place) {
      turned.push_back(first + (place + 1) % size);
      multiplied.push_back(first + place * factor % size);
    }
    if (random.chance(flip_chance)) flips |= bit(first);
  }
  std::vector<CubeSymmetry> generators{{turned, flips}};
  if (factor > 1 && flips == 0) generators.emplace_back(multiplied, 0);
  if (random.chance(kCentralChance))
    generators.push_back(flipping(length, 2 * bit(length - 1) - 1));
  return generators;
}

// False if two of its words are too close, or if it has more than `most`.
MALFATTI_VECTORISED bool trace_orbit(const std::vector<CubeSymmetry>& generators, Word first,
                                     int distance, Index most, Orbit& orbit) {
  orbit.assign(1, first);
  for (Index at = 0; at < std::ssize(orbit) && std::ssize(orbit) <= most; ++at) {
    for (const CubeSymmetry& generator : generators) {
      const Word image = generator(orbit[at]);
      if (image != first && std::popcount(image ^ first) < distance) return false;
      if (std::find(orbit.begin(), orbit.end(), image) == orbit.end()) orbit.push_back(image);
    }
  }
  return std::ssize(orbit) <= most;
}

// Short orbits are rare among random words, so most draws are of words that some element keeps.
std::vector<Orbit> collect_orbits(int length, int distance, Index wanted, Random& random) {
  const std::vector<CubeSymmetry> generators = draw_generators(length, random);
  std::vector<Orbit> orbits;
  std::unordered_set<Word> least_words;
  Orbit orbit;
  const bool even = distance % 2 == 0 && random.chance(kEvenWordsChance);
  for (int round = kElements; round >= 0; --round) {
    CubeSymmetry element = flipping(length, 0);
    for (Index factors = round == 0 ? 0 : random.few(2 * length); factors > 0; --factors)
      element = generators[random.below(std::ssize(generators))].after(element);
    const std::vector<Word> fixed = element.fixed_words();
    const int free = static_cast<int>(fixed.size()) - 1;
    if (free < 0 || (free == length && round > 0)) continue;
    const Index draws =
        std::min<double>(std::ldexp(1, free), round == 0 ? kDraws : kDraws / kElements);
    const Index most = std::ssize(orbits) + (round == 0 ? kMostOrbits : kMostOrbits / kElements);
    const Word stride = 2 * static_cast<Word>(random.uniform() * 0x1p63) + 1;  // odd: none repeats
    Word choice = 0;
    for (Index draw = 0; draw < draws && std::ssize(orbits) < most; ++draw, choice += stride) {
      Word word = fixed[0];
      if (free == length) word = choice & (2 * bit(length - 1) - 1);
      for (int c = 0; c < free && free < length; ++c)
        word ^= (choice & bit(c)) != 0 ? fixed[c + 1] : 0;
      if (even && std::popcount(word) % 2 == 1) continue;
      if (trace_orbit(generators, word, distance, 2 * wanted, orbit) &&
          least_words.insert(*std::min_element(orbit.begin(), orbit.end())).second)
        orbits.push_back(orbit);
    }
  }
  return orbits;
}

// By symmetry, one word of an orbit stands for all.
MALFATTI_VECTORISED void find_clashes(const Orbit& orbit, const std::vector<Word>& others,
                                      int distance, std::vector<Index>& clashes) {
  for (Index other = 0; other < std::ssize(others); ++other) {
    int close = 0;
    for (const Word word : orbit) close += std::popcount(word ^ others[other]) < distance ? 1 : 0;
    if (close > 0) clashes.push_back(other);
  }
}

// Each step takes in the orbit that gains most, and puts out those that clash with it.
class Chooser {
 public:
  Chooser(std::vector<Orbit> orbits, int distance)
      : orbits_(std::move(orbits)),
        distance_(distance),
        clashes_(orbits_.size()),
        barred_until_(orbits_.size()) {
    for (const Orbit& orbit : orbits_) {
      firsts_.push_back(orbit[0]);
      gains_.push_back(std::ssize(orbit));
    }
  }

  std::vector<Word> most_words(Index wanted, Random& random) {
    std::vector<Word> best;
    for (Index step = 1, gained = 0; step < gained + kPatience && std::ssize(best) < wanted;
         ++step) {
      const Index entrant = most_gainful(step, random);
      if (entrant < 0) break;
      for (const Index other : clashes_of(entrant)) {
        if (barred_until_[other] != kChosen) continue;
        count(other, -1);
        barred_until_[other] = step + 1 + random.few(kLongestBar);
      }
      count(entrant, 1);
      barred_until_[entrant] = kChosen;
      if (words_ <= std::ssize(best)) continue;
      gained = step;
      best = chosen_words();
    }
    return best;
  }

 private:
  static constexpr Index kChosen = std::numeric_limits<Index>::max();

  Index most_gainful(Index step, Random& random) const {
    const auto count = std::ssize(orbits_);
    const bool any = random.chance(kAnyOrbitChance);
    Index winner = -1;
    for (Index left = count, at = random.below(count); left > 0;
         --left, at = at + 1 == count ? 0 : at + 1) {
      if (barred_until_[at] > step || (winner >= 0 && gains_[at] <= gains_[winner])) continue;
      winner = at;
      if (any) break;
    }
    return winner;
  }

  const std::vector<Index>& clashes_of(Index orbit) {
    if (clashes_[orbit].empty()) find_clashes(orbits_[orbit], firsts_, distance_, clashes_[orbit]);
    return clashes_[orbit];
  }

  void count(Index orbit, Index sign) {
    const Index change = sign * std::ssize(orbits_[orbit]);
    words_ += change;
    for (const Index other : clashes_of(orbit)) gains_[other] -= change;
  }

  [[nodiscard]] std::vector<Word> chosen_words() const {
    std::vector<Word> words;
    for (std::size_t at = 0; at < orbits_.size(); ++at) {
      if (barred_until_[at] == kChosen)
        words.insert(words.end(), orbits_[at].begin(), orbits_[at].end());
    }
    return words;
  }

  std::vector<Orbit> orbits_;
  int distance_;
  std::vector<Word> firsts_;
  std::vector<std::vector<Index>> clashes_;  // each orbit's, itself included, once they are needed
  std::vector<Index> gains_;                 // its words, less those that it would put out
  std::vector<Index> barred_until_;
  Index words_ = 0;
};

}  // namespace

std::vector<Word> draw_code(int length, int distance, Index wanted, Random& random) {
  return Chooser(collect_orbits(length, distance, wanted, random), distance)
      .most_words(wanted, random);
}

}  // namespace malfatti
