// Lays out a team's scratch for the CPU's strip kernels: the running triangle, the transposed tile,
// and then TSQR's reflectors or the Gram kernel's packed R or B. See StripLayout.
#include "tuning/strip_shape.hpp"

#include <algorithm>

namespace skinnyqr::impl {
namespace {

int width_of(const StripNeeds& needs) { return host_pack_bytes / needs.real_bytes; }

/// The size in packs of a StripTriangle with `packs` pack columns.
int triangle(int packs, int width) { return width * packs * (packs + 1) / 2; }

/// The shape also has an ordinary tile. Rows are loaded and stored through it, because its loader
/// supports every kind of operand.
TileShape shape_with(const StripNeeds& needs, int packs, const StripLayout& layout, int state) {
  const int width = width_of(needs);
  Tuning tuning;
  tuning.depth = strip_rows / width;
  TileShape shape =
      shape_in_scratch({}, {packs * width, state, needs.entry_bytes, needs.real_bytes}, tuning);
  shape.strips = layout;
  return shape;
}

TileShape with_solve_by_levels(const StripNeeds& needs) {
  const int n = needs.columns, width = width_of(needs), packs = divide_up(n, width);
  const int x = triangle(packs, width), small = x + packs * strip_pitch;
  const int room = level_buffer_height * level_pitch(n) + divide_up(gram_state(0, n), width);
  TileShape shape = shape_with(needs, packs, {x, x, small}, small + room);
  shape.y = HomeOfY::level_buffer;
  return shape;
}

}  // namespace

bool prefers_strips(int n, int entry_bytes, int real_bytes) {
  // A complex tile is copied in either layout, so strips are worth their cost as soon as the
  // padding of the last pack column is a small fraction.
  const int width = host_pack_bytes / real_bytes;
  return entry_bytes == real_bytes ? n > 96 : n >= std::max(16, 5 * width / 2);
}

TileShape tsqr_in_strips(const StripNeeds& needs) {
  const int width = width_of(needs), packs = divide_up(needs.columns, width);
  const int x = triangle(packs, width), small = x + packs * strip_pitch;
  // A KeptReflector occupies at most three packs.
  return shape_with(needs, packs, {x, x, small}, small + 3 * packs * width);
}

TileShape gram_in_strips(const StripNeeds& needs, bool solves, int product_columns) {
  const bool is_real = needs.entry_bytes == needs.real_bytes;
  if (solves && is_real && needs.columns <= widest_solve_by_levels)
    return with_solve_by_levels(needs);
  const bool multiplies = product_columns > 0;
  const int width = width_of(needs), x_packs = divide_up(needs.columns, width);
  const int packs = multiplies ? divide_up(product_columns, width) : x_packs;
  const int x = triangle(packs, width), y = multiplies ? x + x_packs * strip_pitch : x;
  const int small = y + packs * strip_pitch;
  // A solve stores the reciprocals of R's diagonal after the packed triangle.
  const int operand = multiplies ? x_packs * width * packs : solves ? x + packs : 0;
  return shape_with(needs, std::max(x_packs, packs), {x, y, small}, small + operand);
}

}  // namespace skinnyqr::impl
