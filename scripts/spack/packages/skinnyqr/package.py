"""Spack's recipe for the checkout that holds it: `spack repo add scripts/spack`."""

from pathlib import Path

from spack.package import conflicts, depends_on, variant, version

try:
    from spack_repo.builtin.build_systems.cmake import CMakePackage
    from spack_repo.builtin.build_systems.cuda import CudaPackage
    from spack_repo.builtin.build_systems.rocm import ROCmPackage
except ImportError:  # before Spack 1.0
    from spack.package import CMakePackage, CudaPackage, ROCmPackage


class Skinnyqr(CMakePackage, CudaPackage, ROCmPackage):  # type: ignore[misc]
    """QR factorization of tall and very skinny matrices on Kokkos."""

    git = Path(__file__).resolve().parents[4].as_uri()

    version("main", branch="main")

    variant("mpi", default=False, description="Build skinnyqr::mpi")
    variant("trilinos", default=False, description="Build the Tpetra, Belos and Anasazi adaptors")
    variant("c_interface", default=False, description="Build skinnyqr::c")

    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("lapack")
    depends_on("mpi", when="+mpi")

    # Kokkos and Kokkos-Kernels come alone, or with Trilinos.
    depends_on("kokkos@3.4:", when="~trilinos")
    depends_on("kokkos-kernels@3.4:", when="~trilinos")
    depends_on("trilinos@13.2: +kokkos +tpetra +belos +anasazi", when="+trilinos")
    depends_on("trilinos +mpi", when="+trilinos +mpi")
    depends_on("trilinos ~mpi", when="+trilinos ~mpi")
    for provider, chosen in (("kokkos", "~trilinos"), ("trilinos", "+trilinos")):
        gpus = ["~cuda", "~rocm"]
        gpus += [f"+cuda cuda_arch={arch}" for arch in CudaPackage.cuda_arch_values]
        gpus += [f"+rocm amdgpu_target={target}" for target in ROCmPackage.amdgpu_targets]
        for gpu in gpus:
            depends_on(f"{provider} {gpu}", when=f"{chosen} {gpu}")
    depends_on("kokkos +pic", when="~trilinos +c_interface +cuda")
    depends_on("kokkos +pic", when="~trilinos +c_interface +rocm")

    conflicts("+cuda", when="+rocm", msg="Kokkos has one GPU back end at a time")
    conflicts("cuda_arch=none", when="+cuda", msg="set cuda_arch")
    conflicts("^openblas +ilp64", msg="skinnyqr needs a LAPACK with 32-bit integers")
    conflicts("^intel-oneapi-mkl +ilp64", msg="skinnyqr needs a LAPACK with 32-bit integers")

    def cmake_args(self) -> "list[str]":
        spec = self.spec
        provider = spec["trilinos" if spec.satisfies("+trilinos") else "kokkos"]
        arguments = [
            self.define(f"{provider.name.capitalize()}_ROOT", provider.prefix),
            self.define("SKINNYQR_LAPACK_LIBRARIES", spec["lapack"].libs.joined(";")),
            # Spack's compiler wrapper adds the flags of the spec's target.
            self.define("SKINNYQR_NATIVE", False),
            self.define_from_variant("SKINNYQR_ENABLE_MPI", "mpi"),
            self.define_from_variant("SKINNYQR_ENABLE_TRILINOS", "trilinos"),
            self.define_from_variant("SKINNYQR_ENABLE_C", "c_interface"),
        ]
        if spec.satisfies("~trilinos"):
            arguments.append(self.define("KokkosKernels_ROOT", spec["kokkos-kernels"].prefix))
        if spec.satisfies("^kokkos +cmake_lang"):
            return arguments
        if spec.satisfies("+rocm"):
            arguments.append(self.define("CMAKE_CXX_COMPILER", spec["hip"].hipcc))
        elif provider.satisfies("+wrapper"):
            wrapper = spec["kokkos-nvcc-wrapper"].prefix.bin.nvcc_wrapper
            arguments.append(self.define("CMAKE_CXX_COMPILER", wrapper))
        return arguments
