#include "malfatti/local/soft/pair_springs.hpp"

#include <Eigen/Core>
#include <bit>

#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

constexpr int kWidth = PairSprings::kWidth;
constexpr Index kChunk = 16;            // blocks that go through each stage together
constexpr Index kBallsPerSlice = 4096;  // at least
constexpr Index kMostSlices = 64;
using Block = PairSprings::Block;
using Lanes = PairSprings::Lanes<float>;
using Table = std::array<Lanes, 4>;  // a row for the radius and for each coordinate
using Four = Eigen::Array4f;

Four mirror() { return {1, -1, -1, -1}; }

// How the arms have changed.
template <int n>
void gather(const Block& block, const float* shifts, Table& changes) {
  for (int half = 0; half < kWidth; half += 4) {
    Eigen::Array44f square;
    for (int lane = 0; lane < 4; ++lane) {
      square.col(lane) = Four::Map(shifts + block.first[half + lane]) +
                         mirror() * Four::Map(shifts + block.second[half + lane]);
    }
    square.transposeInPlace();
    for (int row = 0; row <= n; ++row) Four::Map(&changes[row][half]) = square.col(row);
  }
}

// Turns the changes into the gradient for each pair's first ball.
template <int n>
void press(const Block& block, Table& table, Lanes& squares) {
  for (int lane = 0; lane < kWidth; ++lane) {
    std::array<float, 4> arms{};
    for (int row = 0; row <= n; ++row) arms[row] = block.arms[row][lane] + table[row][lane];
    float excess = block.excess[lane] + (arms[0] + block.arms[0][lane]) * table[0][lane];
    float squared = 1e-12F;
    for (int row = 1; row <= n; ++row) {
      excess -= (arms[row] + block.arms[row][lane]) * table[row][lane];
      squared += arms[row] * arms[row];
    }
    const auto twice_positive = [](float x) { return x + std::abs(x); };
    const float length = std::sqrt(squared);
    // Radii may have gone negative; `sign` is then 0, and otherwise 1/2.
    const float sign = 0.25F + std::copysign(0.25F, arms[0]);
    const float push = sign * twice_positive(excess) / ((std::abs(arms[0]) + length) * length);
    table[0][lane] = push * length;
    squares[lane] += table[0][lane] * table[0][lane];
    for (int row = 1; row <= n; ++row) table[row][lane] = -push * arms[row];
  }
}

template <int n>
void scatter(const Block& block, const Table& forces, float* gradient) {
  for (int half = 0; half < kWidth; half += 4) {
    Eigen::Array44f square = Eigen::Array44f::Zero();
    for (int row = 0; row <= n; ++row) square.col(row) = Four::Map(&forces[row][half]);
    square.transposeInPlace();
    for (int lane = 0; lane < 4; ++lane) {
      Four::Map(gradient + block.first[half + lane]) += square.col(lane);
      Four::Map(gradient + block.second[half + lane]) += mirror() * square.col(lane);
    }
  }
}

// In stages, because one long chain for each block would leave the processor waiting.
template <int n>
MALFATTI_VECTORISED double repel_blocks(const Block* __restrict blocks, Index count,
                                        const float* shifts, float* gradient) {
  double total = 0;
  alignas(32) std::array<Table, kChunk> tables;
  for (; count > 0; count -= kChunk, blocks += kChunk) {
    const Index now = std::min(count, kChunk);
    Lanes squares{};
    for (Index b = 0; b < now; ++b) gather<n>(blocks[b], shifts, tables[b]);
    for (Index b = 0; b < now; ++b) press<n>(blocks[b], tables[b], squares);
    for (Index b = 0; b < now; ++b) scatter<n>(blocks[b], tables[b], gradient);
    total += (Four::Map(squares.data()) + Four::Map(squares.data() + 4)).sum();
    if (now < kChunk) break;
  }
  return total;
}

void fill_blocks(const Balls& balls, const Periods& periods, std::span<const Pair> pairs,
                 double unit, std::vector<Block>& blocks) {
  blocks.resize((pairs.size() + kWidth - 1) / kWidth);
  const double scale = 1 / unit;
  with_dimension(balls.dim, [&](auto n) {
    // Each lane takes a stretch of the list, so that a block seldom pushes one ball twice.
    std::size_t next = 0;
    Periods::Place place;
    for (int lane = 0; lane < kWidth; ++lane) {
      for (Block& block : blocks) {
        const auto [i, j, image] = pairs[std::min(next, pairs.size() - 1)];
        const double* other = periods.moved(&balls.centers[j * n], image, place);
        const double reach = (balls.radii[i] + balls.radii[j]) * scale;
        double excess = reach * reach;
        block.arms[0][lane] = static_cast<float>(reach);
        for (int d = 0; d < n; ++d) {
          const double arm = (balls.centers[i * n + d] - other[d]) * scale;
          block.arms[d + 1][lane] = static_cast<float>(arm);
          excess -= arm * arm;
        }
        block.excess[lane] = next++ < pairs.size() ? static_cast<float>(excess) : -1e30F;
        block.first[lane] = 4 * i;
        block.second[lane] = 4 * j;
      }
    }
  });
}

}  // namespace

void PairSprings::list(const Balls& balls, const Periods& periods, std::span<const Pair> pairs,
                       double unit) {
  dim_ = balls.dim;
  const std::size_t slices =
      std::bit_floor<std::size_t>(std::clamp<Index>(balls.size() / kBallsPerSlice, 1, kMostSlices));
  groups_.resize(2 * slices);
  if (slices == 1) return fill_blocks(balls, periods, pairs, unit, groups_[1].blocks);
  for (Group& group : groups_) group.pairs.clear();
  const double per_ball = static_cast<double>(slices) / static_cast<double>(balls.size());
  const auto leaf = [&](Index ball) { return slices + static_cast<std::size_t>(ball * per_ball); };
  for (const Pair pair : pairs) {
    const std::size_t one = leaf(pair.ball);
    groups_[one >> static_cast<unsigned>(std::bit_width(one ^ leaf(pair.other)))].pairs.push_back(
        pair);
  }
  Team::share(std::ssize(groups_), [&](Index g) {
    fill_blocks(balls, periods, groups_[g].pairs, unit, groups_[g].blocks);
  });
}

double PairSprings::repel(const float* shifts, float* gradient) const {
  const auto repel_group = [&](Index g) {
    const std::vector<Block>& blocks = groups_[g].blocks;
    return dim_ == 2 ? repel_blocks<2>(blocks.data(), std::ssize(blocks), shifts, gradient)
                     : repel_blocks<3>(blocks.data(), std::ssize(blocks), shifts, gradient);
  };
  double squares = 0;
  for (Index level = 1; level < std::ssize(groups_); level *= 2) {
    squares += sum_over_stretches(
        level, [&](Index g, Index /*count*/) { return repel_group(level + g); }, 1);
  }
  return squares;
}

}  // namespace malfatti
