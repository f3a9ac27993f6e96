# Installs MySQL and MongoDB from conda-forge, since Debian has neither. Sourced after debian.sh.

require_micromamba() {
  if [ -n "${TEST_MYSQL_URL:-}" ] && [ -n "${TEST_MYSQL8_URL:-}" ] &&
    [ -n "${TEST_MONGODB_URL:-}" ]; then return; fi
  command -v micromamba >/dev/null ||
    fail "micromamba is needed to install MySQL and MongoDB. Put it on the PATH, or set TEST_MYSQL_URL (5.7), TEST_MYSQL8_URL (8.4) and TEST_MONGODB_URL (a replica set) to servers of your own."
}

# Usage: install_from_conda_forge <package>=<version> <folder>
install_from_conda_forge() {
  # The mark tells a whole installation from one that was interrupted.
  if [ -f "$2/installed" ]; then return; fi
  echo "Installing $1" >&2
  rm -rf "$2"
  micromamba create --yes --quiet --prefix "$2" --override-channels -c conda-forge "$1" >&2
  touch "$2/installed"
}
