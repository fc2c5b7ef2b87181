# shellcheck shell=bash
# What the scripts in this folder share. Sourcing it moves to the top of the repository.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Debian's python3-* packages serve this Python, whichever comes first on PATH.
system_python=/usr/bin/python3
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

# install_packages PURPOSE...: installs what is missing of those parts of packages.txt.
install_packages() {
  local purpose package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: assuming that the libraries of tools/packages.txt are installed." >&2
    system_python=python3
    return
  fi
  while read -r purpose package; do
    if [[ " $* " == *" $purpose "* && $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>&1) != installed* ]]; then
      missing+=("$package")
    fi
  done <tools/packages.txt
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  # One broken source in the list should not stop an installation that needs only the others.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# configure FOLDER OPTION...: a new folder gets a unity build, which from clean is much the quicker.
# One that exists keeps its own settings.
configure() {
  local folder=$1
  shift
  if [[ ! -f $folder/CMakeCache.txt ]]; then
    set -- -G Ninja -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 "$@"
  fi
  cmake -S . -B "$folder" --log-level=WARNING "$@"
}

# build "TARGET..." OPTION...: configures build/ and builds the targets there.
build() {
  local targets
  read -ra targets <<<"$1"
  configure build "${@:2}"
  cmake --build build --parallel "$jobs" --target "${targets[@]}"
}

# python_tools FOLDER REQUIREMENT...: a virtual environment with tools that Debian 12 lacks or has too old.
python_tools() {
  [[ -x $1/bin/pip ]] || "$system_python" -m venv --system-site-packages "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check "${@:2}"
}
