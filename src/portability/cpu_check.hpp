#pragma once

namespace skinnyqr::impl {

/// Throws std::runtime_error if this CPU lacks an instruction set that the kernels were built for.
void require_supported_cpu();

}  // namespace skinnyqr::impl
