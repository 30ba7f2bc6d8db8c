// What the host kernels were compiled for, and a check that this CPU can run them.
#pragma once

namespace skinnyqr::impl {

/// The widest vector instructions that the host kernels were compiled for.
extern const char* const kernel_instruction_set;
extern const bool kernels_are_optimized;

/// Throws std::runtime_error if this CPU lacks an instruction set that the kernels were built for.
void require_supported_cpu();

}  // namespace skinnyqr::impl
