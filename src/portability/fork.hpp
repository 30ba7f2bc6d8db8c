// Tells the C interface whether it runs in a forked child process, where OpenMP can hang.
#pragma once

namespace skinnyqr::impl {

/// Whether this process came from fork, with no exec since. GCC's OpenMP runtime then waits for
/// ever for the threads that the forking thread had in the parent.
bool is_forked_child();

}  // namespace skinnyqr::impl
