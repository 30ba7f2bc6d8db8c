# shellcheck shell=bash
# Gets what Debian lacks, from PyPI and conda-forge.

# make_python_environment FOLDER
make_python_environment() {
  local python=python3
  if on_debian; then
    install_packages python3-venv
    python=/usr/bin/python3
  fi
  "$python" -m venv "$1"
}

# get_python_packages FOLDER PACKAGE...: into an environment that is kept.
get_python_packages() {
  local folder=$1
  shift
  [[ $(cat "$folder/done" 2>/dev/null) == "$*" ]] && return
  make_python_environment "$folder"
  quietly "$folder.log" "$folder/bin/pip" install "$@"
  echo "$*" >"$folder/done"
}

# get_from_conda_forge FOLDER PACKAGE...
get_from_conda_forge() {
  local folder=$1
  shift
  [[ $(cat "$folder/done" 2>/dev/null) == "$*" ]] && return
  command -v micromamba >/dev/null || fail "micromamba must be on PATH, to get $* from conda-forge"
  say "Downloading $* from conda-forge"
  rm -rf "$folder"
  quietly "$folder.log" micromamba create -y -p "$folder" --override-channels -c conda-forge "$@"
  echo "$*" >"$folder/done"
}
