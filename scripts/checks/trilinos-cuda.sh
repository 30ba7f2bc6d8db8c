# shellcheck shell=bash
# The adaptors compile on a Cuda node, with the headers of Debian's newer Trilinos versions.
source scripts/lib/check.sh
source scripts/lib/cuda.sh
source scripts/lib/gpu_headers.sh
source scripts/lib/trilinos.sh

install_packages libopenmpi-dev
get_cuda_12

# compile_on SUITE
compile_on() {
  local folder=build/trilinos-cuda-$1 standard=c++17 mpi
  local headers=$folder/include
  copy_headers_with_cuda "$cache/trilinos-$1/usr/include/kokkos" "$headers"
  cp -rn "$cache/trilinos-$1/usr/include/trilinos/." "$headers"
  sed -i 's|/\* #undef \(HAVE_TPETRA_INST_CUDA\) \*/|#define \1|' "$headers/TpetraCore_config.h"
  sed -i 's/SerialWrapperNode/CudaWrapperNode/; s/^\(#define .*_\)SERIALWRAPPERNODE/\1CUDAWRAPPERNODE/' \
    "$headers/Tpetra_KokkosClassic_DefaultNode_config.h"
  grep -q 'define KOKKOS_VERSION 4' "$headers/KokkosCore_config.h" || standard=c++20
  cat >"$folder/node.hpp" <<'NODE'
#include <Tpetra_Map.hpp>
static_assert(std::is_same_v<Tpetra::Map<>::node_type::execution_space, Kokkos::Cuda>);
NODE
  read -ra mpi < <(mpicxx --showme:incdirs)
  # These programs make every call that the adaptors offer.
  local sources=(unit_tests/releases/947f1c1/multivectors.cpp)
  [[ -n ${CI:-} ]] || sources+=(unit_tests/releases/70df889/multivectors.cpp examples/trilinos/*.cpp
    unit_tests/adaptors/trilinos/{tpetra,ortho_manager,belos_solvers,eigensolvers}_test.cpp)
  for source in "${sources[@]}"; do
    say "Compiling $source"
    quietly "$folder/compile.log" scripts/lib/nvcc-as-cxx -arch=sm_90 -std="$standard" -Werror -I. -Iinclude \
      -Iunit_tests -isystem "$headers" "${mpi[@]/#/-I}" -DOMPI_SKIP_MPICXX -include "$folder/node.hpp" \
      -c "$source" -o "$folder/object.o"
  done
}

for_each_new_trilinos compile_on
