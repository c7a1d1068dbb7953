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
  cp -r source/tests source/doc source/{README,CHANGELOG}.md source/pyproject.toml .
}
