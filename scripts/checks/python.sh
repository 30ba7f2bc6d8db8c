# shellcheck shell=bash
# Installs and tests the Python package twice: by pip from a git URL, and as a wheel. Each goes into
# a new environment outside the checkout.
source scripts/lib/check.sh

get_default_kokkos
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
url=git+file://$PWD@$(git rev-parse HEAD)
tests=$PWD/unit_tests/adaptors/python

# run_pytest ENVIRONMENT
run_pytest() {
  (cd "$work" && OMP_PROC_BIND=false "$1/bin/pytest" -q -p no:cacheprovider "$tests")
}

say "Installing from $url"
make_python_environment "$work/source"
! SKBUILD_CMAKE_DEFINE=CMAKE_DISABLE_FIND_PACKAGE_Kokkos=ON "$work/source/bin/pip" install "$url" \
  >"$work/refused.log" 2>&1 || fail "pip has built the package without Kokkos"
tr -s ' \n' ' ' <"$work/refused.log" | grep -q 'needs Kokkos 3.4 or later. Install it' ||
  fail "without Kokkos, pip does not say what to install: $(tail -n 30 "$work/refused.log")"
# The build folder is as deep as build/default and has the same flags, so ccache has every object.
TMPDIR=$work CCACHE_BASEDIR=$work SKBUILD_BUILD_DIR=build/python CXX=${CXX:-c++} CMAKE_CXX_COMPILER_LAUNCHER=ccache \
  SKBUILD_CMAKE_DEFINE="SKINNYQR_WARNINGS_AS_ERRORS=${CI:-OFF}" \
  quietly "$work/source.log" "$work/source/bin/pip" install "$url" pytest scipy pandas
run_pytest "$work/source"

scripts/wheel
make_python_environment "$work/wheel"
wheels=(build/wheel/*.whl)
quietly "$work/wheel.log" "$work/wheel/bin/pip" install "${wheels[0]}[test]"
for library in "$work"/wheel/lib/python*/site-packages/skinnyqr/_libraries/*.so; do
  ! ldd "$library" | grep '=>' | grep -vE "=> $work/|lib(c|m|dl|pthread|stdc\+\+|gcc_s)\.so" ||
    fail "the wheel needs those libraries of the system"
done
run_pytest "$work/wheel"

[[ $(uname -m) == x86_64 ]] || return 0
install_packages qemu-user
# Each pair is an emulated CPU, and the instruction set that the wheel must choose on it.
for pair in Nehalem:x86-64 Haswell:x86-64-v3; do
  taken=$(cd "$work" && env -u OPENBLAS_CORETYPE qemu-x86_64 -cpu "${pair%:*}" wheel/bin/python -c \
    'import skinnyqr; print(skinnyqr.instruction_set, skinnyqr.factor([[2]] * 10000)[0, 0].round(9))' 2>qemu.log) ||
    fail "the wheel fails on an emulated ${pair%:*}: $(tail "$work/qemu.log")"
  [[ $taken == "${pair#*:} 200.0" ]] || fail "on an emulated ${pair%:*} the wheel gives $taken"
done
