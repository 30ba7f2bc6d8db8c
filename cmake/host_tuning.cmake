# Fixes the host kernels' instruction set, pack (SIMD vector) width and cache sizes at configure
# time, so that one build gives the same bits on every node.

set(SKINNYQR_ARCH_FLAGS "" CACHE STRING "Instruction set of the host kernels, like -march=x86-64-v3")
set(SKINNYQR_HOST_PACK_BYTES "" CACHE STRING "16, 32 or 64; empty follows the instruction set")
set(SKINNYQR_L1_KIB "" CACHE STRING "L1 data cache of a core; empty asks the build machine")
set(SKINNYQR_L2_KIB "" CACHE STRING "L2 cache of a core; empty asks the build machine")

separate_arguments(arch_flags NATIVE_COMMAND "${SKINNYQR_ARCH_FLAGS}")
set(ask_this_machine OFF)
if(SKINNYQR_NATIVE AND NOT CMAKE_CROSSCOMPILING)
  set(ask_this_machine ON)
  if(NOT arch_flags AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(arch_flags -march=native)
  elseif(NOT arch_flags)
    set(arch_flags -mcpu=native)
  endif()
endif()

# Collects the CPU flags that the kernels inherit, which come ahead of our own. Kokkos adds some for
# each Kokkos_ARCH_* option.
get_directory_property(options COMPILE_OPTIONS)
foreach(target IN ITEMS Kokkos::kokkos Kokkos::kokkoscore)
  if(TARGET ${target})
    get_target_property(more ${target} INTERFACE_COMPILE_OPTIONS)
    list(APPEND options "${more}")
  endif()
endforeach()
string(REGEX MATCHALL "-m((arch|cpu|tune)=|(no-)?(avx|sse|fma|bmi))[A-Za-z0-9.+_-]*" inherited_flags
  "${CMAKE_CXX_FLAGS};${options}")
list(FILTER inherited_flags EXCLUDE REGEX "=(sm_|gfx)")
if(arch_flags MATCHES "=native$" AND inherited_flags MATCHES "-mtune=")
  list(APPEND arch_flags -mtune=native)
endif()

# Finds which feature macros the compiler defines, by compiling a source that stores their names in
# a string. Wrappers such as mpicxx around nvcc_wrapper can compile that, but cannot list macros.
set(features ssse3 sse4.1 sse4.2 popcnt avx avx2 fma fma4 bmi bmi2
  avx512f avx512vl avx512dq avx512bw avx512vbmi SVE ATOMICS)
set(feature_macros "")
foreach(feature IN LISTS features)
  string(MAKE_C_IDENTIFIER "__${feature}__" macro)
  string(TOUPPER "${macro}" macro)
  string(REGEX REPLACE "^__(SVE|ATOMICS)__$" "__ARM_FEATURE_\\1" macro "${macro}")
  list(APPEND feature_macros ${macro})
endforeach()
set(probe "extern const char macros[];\nconst char macros[] = \"skinnyqr-macros \"\n")
foreach(macro IN LISTS feature_macros ITEMS __aarch64__ __clang__ __NVCC__ __znver3__ __znver4__
    __znver5__)
  string(APPEND probe "#ifdef ${macro}\n\"${macro} \"\n#endif\n")
endforeach()
file(WRITE ${PROJECT_BINARY_DIR}/probes/macros.cpp "${probe};\n")
function(skinnyqr_list_macros)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(flags ${inherited_flags} ${arch_flags})
  if("HIP" IN_LIST Kokkos_DEVICES AND SKINNYQR_LANGUAGE STREQUAL "CXX")
    list(TRANSFORM flags PREPEND "-Xarch_host ")
  endif()
  try_compile(compiled ${PROJECT_BINARY_DIR}/probes ${PROJECT_BINARY_DIR}/probes/macros.cpp
    COMPILE_DEFINITIONS ${flags} -fno-lto OUTPUT_VARIABLE problem
    COPY_FILE ${PROJECT_BINARY_DIR}/probes/macros.a)
  if(NOT compiled)
    message(FATAL_ERROR "skinnyqr: the compiler rejects '${flags}'. Set SKINNYQR_ARCH_FLAGS, or "
      "SKINNYQR_NATIVE=OFF.\n${problem}")
  endif()
  unset(compiled CACHE)
  file(STRINGS ${PROJECT_BINARY_DIR}/probes/macros.a macros REGEX "skinnyqr-macros ")
  set(macros "${macros}" PARENT_SCOPE)
endfunction()
skinnyqr_list_macros()

set(SKINNYQR_CPU_FEATURES "")
foreach(feature macro IN ZIP_LISTS features feature_macros)
  if(macros MATCHES " ${macro} ")
    string(APPEND SKINNYQR_CPU_FEATURES " F(${feature})")
  endif()
endforeach()

set(SKINNYQR_HOST_REGISTERS 16)
set(SKINNYQR_VECTOR_BYTES 16)
if(macros MATCHES " (__AVX512F__|__aarch64__) ")
  set(SKINNYQR_HOST_REGISTERS 32)
endif()
if(macros MATCHES " __AVX512F__ ")
  set(SKINNYQR_VECTOR_BYTES 64)
elseif(macros MATCHES " __AVX__ ")
  set(SKINNYQR_VECTOR_BYTES 32)
endif()
if(NOT SKINNYQR_HOST_PACK_BYTES)
  set(SKINNYQR_HOST_PACK_BYTES ${SKINNYQR_VECTOR_BYTES})
elseif(NOT SKINNYQR_HOST_PACK_BYTES MATCHES "^(16|32|64)$")
  message(FATAL_ERROR "skinnyqr: SKINNYQR_HOST_PACK_BYTES is ${SKINNYQR_HOST_PACK_BYTES}, but must be 16, 32 or 64")
endif()

function(skinnyqr_cache_size variable key fallback)
  if(${variable})
    return()
  endif()
  if(ask_this_machine)
    execute_process(COMMAND getconf ${key} OUTPUT_VARIABLE bytes ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
  if(bytes MATCHES "^[1-9][0-9]+$")
    math(EXPR fallback "${bytes} / 1024")
  endif()
  set(${variable} ${fallback} PARENT_SCOPE)
endfunction()
skinnyqr_cache_size(SKINNYQR_L1_KIB LEVEL1_DCACHE_SIZE 32)
skinnyqr_cache_size(SKINNYQR_L2_KIB LEVEL2_CACHE_SIZE 512)

# Whether one sequential stream of reads reaches a core's full memory bandwidth, as it does on Zen
# 5. Older compilers take Zen 5 for an earlier Zen, so it is recognized by its larger L1.
set(SKINNYQR_STREAMS_WELL_ALONE false)
if(macros MATCHES " __znver[345]__ " AND SKINNYQR_L1_KIB GREATER_EQUAL 48)
  set(SKINNYQR_STREAMS_WELL_ALONE true)
endif()

set(SKINNYQR_USES_CLANG OFF)
if(macros MATCHES " __clang__ " OR SKINNYQR_LANGUAGE STREQUAL "HIP")
  set(SKINNYQR_USES_CLANG ON)
endif()
set(SKINNYQR_USES_NVCC OFF)
if(macros MATCHES " __NVCC__ " OR ("CUDA" IN_LIST Kokkos_DEVICES AND
   NOT CMAKE_${SKINNYQR_LANGUAGE}_COMPILER_ID STREQUAL "Clang"))
  set(SKINNYQR_USES_NVCC ON)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/compiler_flags.cmake)

set(flags ${arch_flags} -fno-math-errno -ffp-contract=fast)
string(JOIN " " SKINNYQR_KERNEL_FLAGS_TEXT ${inherited_flags} ${flags})
if(NOT SKINNYQR_USES_CLANG)
  # GCC's Zen tuning splits the multiply-adds of a running sum, which halves a dot product's speed.
  list(APPEND flags --param=avoid-fma-max-bits=0)
endif()
list(APPEND flags -Wno-psabi) # packs never cross the library's boundary
skinnyqr_for_host_compiler(flags)
# CMake drops an option that a parent project has already given, and -fno-fast-math would then come
# last and undo it. Joined into one SHELL: group, these two options are kept.
list(TRANSFORM flags REPLACE "^-fno-math-errno$" "SHELL:-fno-math-errno -ffp-contract=fast")
list(REMOVE_ITEM flags -ffp-contract=fast)
if(Kokkos_DEVICES MATCHES "HIP|SYCL")
  list(TRANSFORM flags PREPEND "SHELL:-Xarch_host " REGEX "^-m")
endif()

# Link this last, after skinnyqr_library_flags.
add_library(skinnyqr_kernel_flags INTERFACE)
target_compile_options(skinnyqr_kernel_flags INTERFACE ${flags})
