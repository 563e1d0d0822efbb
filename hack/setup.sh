#!/usr/bin/env bash
# Makes sure that the programs which the end-to-end tests run are installed. On
# Debian it installs those that are missing; elsewhere it names them.
set -euo pipefail

# Debian keeps nginx and slapd off an ordinary user's PATH. The tests look there too.
PATH=$PATH:/usr/sbin

have() {
	for program; do
		command -v "$program" >/dev/null && return
	done
	return 1
}

missing=()
have "${NGINX_BIN:-nginx}" || missing+=(nginx)
have "${CADDY_BIN:-caddy}" || missing+=(caddy)
have "${SLAPD_BIN:-slapd}" || missing+=(slapd)
have "${POSTGRES_BIN:-postgres}" /usr/lib/postgresql/*/bin/postgres || missing+=(postgresql)
have npm || missing+=(npm)
have "${CHROMIUM_BIN:-chromium}" chromium-browser google-chrome || missing+=(chromium)
[ ${#missing[@]} -eq 0 ] && exit

give_up() {
	echo "The end-to-end tests need: ${missing[*]}. $1" >&2
	echo "NGINX_BIN, CADDY_BIN, SLAPD_BIN, POSTGRES_BIN and CHROMIUM_BIN name programs that are not on PATH. 'go test ./...' needs none of them." >&2
	exit 1
}

# Not Debian's derivatives: Ubuntu's chromium package only installs a snap.
grep -qsx 'ID=debian' /etc/os-release || give_up "Install them with your package manager."

as_root=(env DEBIAN_FRONTEND=noninteractive)
if [ "$(id -u)" -ne 0 ]; then
	have sudo || give_up "As root, run: apt-get install ${missing[*]}"
	as_root=(sudo "${as_root[@]}")
fi

# Debian starts a server as it installs it, unless this file forbids that.
policy=/usr/sbin/policy-rc.d
if [ ! -e $policy ]; then
	trap '"${as_root[@]}" rm -f $policy' EXIT
	printf '#!/bin/sh\nexit 101\n' | "${as_root[@]}" install -m 755 /dev/stdin $policy
fi

echo "Installing ${missing[*]} with apt-get." >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -qq --yes --no-install-recommends "${missing[@]}"

# The tests run servers of their own; the system's should not start at boot either.
for server in nginx caddy slapd postgresql; do
	if [[ " ${missing[*]} " == *" $server "* && -d /run/systemd/system ]]; then
		"${as_root[@]}" systemctl disable --now $server
	fi
done
