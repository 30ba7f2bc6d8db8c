# Flags that the library's own code gets whatever a parent project has chosen.

# Rewrites the host compiler's flags in `variable` so that nvcc, if it is in use, passes them on.
function(skinnyqr_for_host_compiler variable)
  if(SKINNYQR_USES_NVCC)
    list(TRANSFORM ${variable} PREPEND "SHELL:-Xcompiler ")
    set(${variable} ${${variable}} PARENT_SCOPE)
  endif()
endfunction()

get_directory_property(options COMPILE_OPTIONS)
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
set(given "${CMAKE_${SKINNYQR_LANGUAGE}_FLAGS} ${CMAKE_${SKINNYQR_LANGUAGE}_FLAGS_${build_type}} ${options}")

# The library detects overflow and breakdown from Inf and NaN, and relies on the order of its sums.
# These flags come after a parent project's -ffast-math or -Ofast, and undo it. If such a flag comes
# later still, portability/floating_point.hpp stops the build.
set(flags -fno-fast-math)
if(SKINNYQR_USES_CLANG)
  list(PREPEND flags -ffp-contract=on) # otherwise Clang warns that it is implied
elseif(given MATCHES "-Ofast|-fcx-limited-range")
  list(APPEND flags -fno-cx-limited-range) # only if needed: Clang's tools do not know it
endif()
skinnyqr_for_host_compiler(flags)

if(SKINNYQR_USES_NVCC AND given MATCHES "-?-use_fast_math")
  message(FATAL_ERROR "skinnyqr: nvcc's ${CMAKE_MATCH_0} would give wrong results, and no later "
    "flag undoes it. Set it on your own targets, and not for the whole project.")
endif()

# Without a build type CMake does not optimize, and the kernels would be 17 times slower.
separate_arguments(release NATIVE_COMMAND "${CMAKE_${SKINNYQR_LANGUAGE}_FLAGS_RELEASE}")
list(TRANSFORM release REPLACE "(.+)" "$<$<CONFIG:>:\\1>")

# Link this target after Kokkos. The flags are in a target of their own because a target's direct
# options would come before Kokkos's, and the last flag wins.
add_library(skinnyqr_library_flags INTERFACE)
target_compile_options(skinnyqr_library_flags INTERFACE ${release} ${flags})
