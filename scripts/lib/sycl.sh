# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# Intel's SYCL compiler, and its OpenCL runtime for CPUs. Both are under Intel's proprietary licence.

get_sycl_compiler() {
  local packages=$cache/sycl-compiler
  get_from_conda_forge "$packages" dpcpp_impl_linux-64=2025.3.2
  # Only the compiler and sycl-ls go on PATH. The compiler is set to use the system's C++ library,
  # and to link with a search path to its own runtime. That path is an RPATH, which libraries
  # inherit, and not a RUNPATH, so that oneMKL finds the same OpenCL.
  if [[ ! -e $packages/selected ]]; then
    mkdir "$packages/selected"
    ln -s "$packages"/bin/{icpx,sycl-ls} "$packages/selected"
    rm "$packages/bin/icpx.cfg" # which may be a link into micromamba's own cache
    printf '%s\n' --gcc-toolchain=/usr -Wno-unused-command-line-argument \
      "-Wl,--disable-new-dtags,-rpath,$packages/lib" >"$packages/bin/icpx.cfg"
  fi
  export PATH=$packages/selected:$PATH
}

# use_sycl_lanes LANES: gives a sub-group on a CPU that many lanes. A program compiles its kernels
# when it first launches them, which can take minutes, so they are cached. Each number of lanes has
# its own cache, since the runtime does not tell them apart.
use_sycl_lanes() {
  export CL_CONFIG_CPU_VECTORIZER_MODE=$1 SYCL_CACHE_PERSISTENT=1 SYCL_CACHE_DIR=$cache/sycl-kernels/$1
}

# Exports MKLROOT, unless the user has set it. The benchmarks take Intel's geqrf from there.
get_onemkl() {
  local folder=$cache/onemkl
  [[ -n ${MKLROOT:-} ]] && return
  if [[ ! -e $folder/done ]]; then
    say "Downloading oneMKL"
    make_python_environment "$folder"
    quietly "$folder.log" "$folder/bin/pip" install --no-deps \
      {mkl,mkl-include,onemkl-sycl-{include,blas,lapack}}==2025.3.1
    touch "$folder/done"
  fi
  export MKLROOT=$folder
}
