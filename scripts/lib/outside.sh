# shellcheck shell=bash disable=SC2154 # build.sh sets $inside.
# Uses a build as a user would.

# build_outside NAME CMAKE_OPTION...: installs build/NAME, and builds the separate project
# unit_tests/package against the installed library.
build_outside() {
  local folder=$PWD/build/$1
  shift
  say "Installing $folder, and building a program on it"
  rm -rf "$folder/prefix" "$folder/outside"
  quietly "$folder/outside.log" "${inside[@]}" cmake --install "$folder" --prefix "$folder/prefix"
  quietly "$folder/outside.log" "${inside[@]}" env -u Kokkos_ROOT cmake -G Ninja -S unit_tests/package \
    -B "$folder/outside" -DCMAKE_PREFIX_PATH="$folder/prefix" "$@"
  quietly "$folder/outside.log" "${inside[@]}" cmake --build "$folder/outside"
}

run_outside() { run_tests "$1/outside"; }
