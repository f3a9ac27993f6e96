# Installs what is missing from Debian's packages. Sourced by the scripts beside it.

cache="${XDG_CACHE_HOME:-$HOME/.cache}/nestjs-email-verification"

# Debian keeps the servers' programs off a user's PATH.
add_servers_to_path() {
  local folder
  for folder in /usr/sbin /usr/lib/postgresql/*/bin; do PATH="$PATH:$folder"; done
}
add_servers_to_path

fail() {
  echo "$*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    fail "This needs root or sudo: $*"
  fi
}

update_package_lists() {
  if [ -z "${lists_updated:-}" ]; then as_root apt-get update -qq; fi
  lists_updated=yes
}

is_installed() { dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed; }

is_available() { apt-cache show "$1" 2>/dev/null | grep '^Filename:' >/dev/null; }

install_packages() {
  local package missing=()
  for package in "$@"; do is_installed "$package" || missing+=("$package"); done
  if [ ${#missing[@]} = 0 ]; then return; fi
  echo "Installing ${missing[*]}" >&2
  update_package_lists
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Usage: install_program <program> <package>. A program from any other source will do too.
install_program() {
  if command -v "$1" >/dev/null; then return; fi
  install_packages "$2"
  add_servers_to_path
}

# Unpacked and not installed: on Debian 12 it comes with Prometheus, which would start as a service.
install_promtool() {
  if command -v promtool >/dev/null || [ -x "$cache/bin/promtool" ]; then return; fi
  update_package_lists
  local package=prometheus folder
  if is_available promtool; then package=promtool; fi
  folder=$(mktemp -d)
  # As root, apt downloads as another user.
  if [ "$(id -u)" = 0 ]; then chown _apt "$folder"; fi
  (cd "$folder" && apt-get download -qq "$package" && dpkg -x ./*.deb unpacked)
  install -D "$folder/unpacked/usr/bin/promtool" "$cache/bin/promtool"
  rm -rf "$folder"
}
