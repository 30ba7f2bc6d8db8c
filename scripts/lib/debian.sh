# shellcheck shell=bash
# Gets Debian packages: into the system, or from other suites into the cache.

cache=${SKINNYQR_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/skinnyqr}
mkdir -p "$cache"

on_debian() { grep -qsx 'ID=debian' /etc/os-release; }

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

install_packages() {
  if ! on_debian; then
    [[ -n ${Kokkos_ROOT:-} ]] ||
      fail "this is not Debian. Install Kokkos and your system's equivalents of these packages," \
        "then set Kokkos_ROOT: $*"
    say "Not Debian; taking these as installed: $*"
    return
  fi
  local package missing=()
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "Installing ${missing[*]}"
  # An unreachable third-party source must not stop the install.
  as_root apt-get update -qq >"$cache/apt.log" 2>&1 || true
  quietly "$cache/apt.log" as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

debian_mirror() {
  local mirror
  # shellcheck disable=SC2016 # apt expands the format.
  mirror=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
    awk '$1 ~ /^(bookworm|trixie|stable)$/ { print $2; exit }')
  [[ -n $mirror ]] || fail "found no Debian mirror among this system's apt sources"
  printf '%s\n' "$mirror"
}

# private_apt 'deb|deb-src' SUITE COMPONENT ARGUMENTS...: apt-get on one suite, with signature
# checks, leaving the system's sources and lists alone. $foreign may name another architecture, and
# $apt_tool another of apt's programs.
private_apt() {
  local type=$1 suite=$2 component=$3
  shift 3
  local state=$cache/apt/$type-$suite-$component${foreign:+-$foreign}
  mkdir -p "$state"/{lists/partial,cache/archives/partial,parts}
  touch "$state/status"
  printf '%s [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] %s %s %s\n' \
    "$type" "$(debian_mirror)" "$suite" "$component" >"$state/sources.list"
  local options=(-o "Dir::Etc::sourcelist=$state/sources.list" -o "Dir::Etc::sourceparts=$state/parts"
    -o "Dir::State::lists=$state/lists" -o "Dir::State::status=$state/status"
    -o "Dir::Cache=$state/cache" -o Acquire::Languages=none -o Acquire::Retries=2
    -o "APT::Sandbox::User=$(id -un)")
  [[ -z ${foreign:-} ]] || options+=(-o "APT::Architecture=$foreign" -o "APT::Architectures=$foreign")
  apt-get "${options[@]}" -qq update >&2 && "${apt_tool:-apt-get}" "${options[@]}" -qq "$@"
}

# with_dependencies SUITE PATTERN PACKAGE...: prints the names that match PATTERN among the packages
# and all their dependencies. The names cannot be listed in advance, since a library's package
# changes its name with each version.
with_dependencies() {
  local suite=$1 pattern=$2
  shift 2
  apt_tool=apt-cache private_apt deb "$suite" main depends --recurse \
    --no-{recommends,suggests,conflicts,breaks,replaces,enhances} "$@" | grep -E "$pattern" | sort -u
}

# unpack_packages FOLDER SUITE COMPONENT PACKAGE...: returns non-zero if the download fails.
unpack_packages() {
  local folder=$1 suite=$2 component=$3 archive
  shift 3
  [[ -e $folder/versions ]] && return
  (($#)) || return
  say "Downloading $* from Debian $suite"
  rm -rf "$folder"
  mkdir -p "$folder/archives"
  (cd "$folder/archives" && private_apt deb "$suite" "$component" download "$@") || return
  for archive in "$folder"/archives/*.deb; do
    dpkg -x "$archive" "$folder" || fail "cannot unpack $archive"
    dpkg-deb --show "$archive" >>"$folder/versions.new"
  done
  rm -r "$folder/archives"
  mv "$folder/versions.new" "$folder/versions"
}

# Debian 13 in a folder, for what needs a newer compiler or C library than Debian 12 has.
trixie=$cache/trixie

get_trixie() {
  [[ -e $cache/trixie.done ]] && return
  install_packages mmdebstrap debian-archive-keyring
  say "Making a Debian 13 tree with GCC 14 and hipcc (about 2 minutes)"
  as_root rm -rf --one-file-system "$trixie"
  quietly "$cache/trixie.log" as_root mmdebstrap --variant=apt \
    --include=g++,cmake,ninja-build,ccache,libopenblas-openmp-dev,libgtest-dev,libbenchmark-dev,hipcc,libamdhip64-dev,python3 \
    trixie "$trixie" "$(debian_mirror)"
  touch "$cache/trixie.done"
}

# in_trixie COMMAND...: runs the command in the Debian 13 tree as the calling user, from the
# checkout. The mounts are in a private namespace, so they vanish with the command.
in_trixie() {
  local shared=(/proc /dev "$PWD" "$cache")
  [[ -d ${SKINNYQR_NIST_DIR:-} ]] && shared+=("$SKINNYQR_NIST_DIR")
  [[ -d ${ROCJITSU_ROOT:-} ]] && shared+=("$ROCJITSU_ROOT")
  # shellcheck disable=SC2016 # The inner shell expands these.
  as_root unshare --mount bash -ec '
    tree=$1 user=$2 count=$3
    shift 3
    for folder in "${@:1:count}"; do
      mkdir -p "$tree$folder"
      mount --rbind "$folder" "$tree$folder"
    done
    exec chroot --userspec="$user" "$tree" "${@:count+1}"' \
    bash "$trixie" "$(id -u):$(id -g)" "${#shared[@]}" "${shared[@]}" \
    env -i -C "$PWD" PATH=/usr/bin:/bin HOME=/tmp "CCACHE_DIR=$cache/ccache" \
    "CCACHE_BASEDIR=$PWD" CCACHE_NOHASHDIR=1 "SKINNYQR_NIST_DIR=${SKINNYQR_NIST_DIR:-}" "$@"
}
