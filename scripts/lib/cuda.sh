# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# CUDA toolkits that need no driver.

# Selects CUDA 12.6. Kokkos 4.5 does not compile with CUDA 13.
get_cuda_12() {
  local packages=$cache/cuda-12 root=$cache/cuda-12/root
  get_from_conda_forge "$packages" cuda-{version,nvcc-tools,nvcc-impl,cudart-dev,driver-dev,cuobjdump}=12.6 \
    libcu{blas,solver,sparse}-dev
  if [[ ! -e $root ]]; then # restore the usual layout, which conda-forge splits in two
    mkdir "$root"
    ln -s "$packages"/{bin,nvvm,targets} "$packages"/targets/*/include "$root"
    ln -s "$packages"/targets/*/lib "$root/lib64"
  fi
  export PATH=$root/bin:$PATH CUDA_ROOT=$root CUDAToolkit_ROOT=$root CUDA_HOME=$root
  export LIBRARY_PATH=$root/lib64/stubs
}

# Lays out Debian's scattered CUDA 11.8 as a usual toolkit root, and selects it.
get_cuda_11() {
  local packages=$cache/cuda-11-packages root=$cache/cuda-11 libraries tool
  install_packages g++-11
  unpack_packages "$packages" bookworm non-free \
    nvidia-cuda-toolkit nvidia-cuda-dev libcudart11.0 libnvvm4 ||
    fail "cannot download CUDA 11.8"
  if [[ ! -e $root/bin/nvcc.profile ]]; then
    libraries=$packages/usr/lib/$(g++ -print-multiarch)
    rm -rf "$root"
    mkdir -p "$root"/{bin,nvvm}
    cp -a "$packages"/usr/lib/nvidia-cuda-toolkit/bin/{nvcc,cicc,crt} "$root/bin"
    for tool in ptxas fatbinary cudafe++ nvlink bin2c cuobjdump nvdisasm; do
      ln -s "$packages/usr/bin/$tool" "$root/bin"
    done
    ln -s "$packages/usr/include" "$root/include"
    ln -s "$libraries" "$root/lib64"
    ln -s "$packages/usr/lib/nvidia-cuda-toolkit/libdevice" "$root/nvvm/libdevice"
    # The shared libraries' packages are not unpacked, so their links dangle. The static libraries
    # are enough.
    find "$libraries" -xtype l -delete
    cat >"$root/bin/nvcc.profile" <<PROFILE
TOP = $root
NVVMIR_LIBRARY_DIR = $root/nvvm/libdevice
LD_LIBRARY_PATH += $root/lib64:
PATH += $root/bin:
INCLUDES += "-I$root/include"
LIBRARIES =+ "-L$root/lib64/stubs" "-L$root/lib64"
PROFILE
  fi
  export PATH=$root/bin:$PATH CUDA_ROOT=$root CUDAToolkit_ROOT=$root CUDA_HOME=$root
  export NVCC_WRAPPER_DEFAULT_COMPILER=g++-11 LIBRARY_PATH=$root/lib64/stubs
}

# Builds Kokkos 3.4 with CUDA 11, since GPGPU-Sim supports no later CUDA.
get_cuda_11_kokkos() {
  get_cuda_11
  build_kokkos_3 "$cache/kokkos-cuda" -DCMAKE_CXX_COMPILER=g++-11 -DKokkos_ENABLE_CUDA=ON \
    -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ARCH_AMPERE80=ON \
    -DKokkosKernels_ENABLE_TPL_CUBLAS=OFF -DKokkosKernels_ENABLE_TPL_CUSPARSE=OFF
}
