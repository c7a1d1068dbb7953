# Sourced by the scripts that build outside the checkout, in a folder that they remove.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# new_environment NAME [PYTHON]
new_environment() {
  "${2:-python3}" -m venv "$1"
  "$1/bin/python" -m pip install --quiet "pip>=25.1"
}

# The working tree without its build products, in ./source; and the tests with the manual that they run.
copy_source() {
  mkdir source
  git -C "$root" ls-files -z --cached --others --exclude-standard |
    tar -C "$root" --null -T - -cf - | tar -C source -xf -
  cp -r source/{tests,doc,examples,README.md,CHANGELOG.md,Makefile,pyproject.toml} .
}

# unpack_debian FOLDER ARCHITECTURE PACKAGE...
# With all that they depend on. apt keeps its state here, so the system is left as it is.
unpack_debian() {
  local state=$PWD/$1.apt
  mkdir -p "$state"/{lists,archives}/partial
  local apt=(apt-get -qq -o Dir::State="$state" -o Dir::State::status=/dev/null
    -o Dir::Cache="$state" -o APT::Architecture="$2" -o APT::Architectures="$2"
    -o APT::Sandbox::User="$(id -un)")
  "${apt[@]}" update
  "${apt[@]}" install --download-only --no-install-recommends "${@:3}"
  for package in "$state"/archives/*.deb; do dpkg --extract "$package" "$1"; done
}
