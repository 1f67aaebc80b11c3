# Sourced by the scripts beside it.

as_root=$([ "$(id -u)" -eq 0 ] || echo sudo)

# install_packages NAME...: installs them from Debian, unless all are there.
install_packages() {
    if [ "$(dpkg-query -W -f '${Status}\n' "$@" 2>/dev/null | grep -c 'ok installed')" -ne $# ]; then
        $as_root apt-get update -qq
        $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
    fi
}
