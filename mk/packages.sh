#!/bin/sh
# Usage: packages.sh PACKAGE...
# Installs those Debian packages that are missing. Where there is no apt, it names them and lets the build try.
set -eu

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt. It needs its own equivalents of these Debian packages: $*"
    exit 0
fi

for package; do
    shift
    dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
        set -- "$@" "$package"
done
[ $# -gt 0 ] || exit 0

sudo=
if [ "$(id -u)" != 0 ]; then
    sudo=sudo
    if ! command -v sudo >/dev/null; then
        echo "Packages are missing. As root, run: apt-get install $*" >&2
        exit 1
    fi
fi

apt_get() {
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300 "$@" </dev/null
}

echo "Installing $*"
# The lists may be absent or old. One unreachable source fails the update, but need not fail the installation.
apt_get update || true
apt_get install -y --no-install-recommends "$@" || {
    echo "Could not install the packages. As root, run: apt-get install $*" >&2
    exit 1
}
