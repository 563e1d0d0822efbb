#!/usr/bin/env bash
# Prints the folder that holds a set of development tools, building them first
# if need be. Each set is pinned by a folder under hack/tools and is kept in the
# user's cache directory by version, because a cold build takes minutes.
#
#   hack/tool.sh axe-core       node_modules, with the accessibility checker
#   hack/tool.sh controlplane   kube-apiserver, kubectl, etcd
#   hack/tool.sh generate       controller-gen
#   hack/tool.sh helm           helm
#   hack/tool.sh lint           golangci-lint
#   hack/tool.sh oidc-provider  node_modules, with an OpenID provider
#   hack/tool.sh traefik        traefik, which takes micromamba to install
set -euo pipefail

set_name=${1:?usage: hack/tool.sh axe-core|controlplane|generate|helm|lint|oidc-provider|traefik}
cd "$(dirname "$0")/tools/$set_name"

cache=${XDG_CACHE_HOME:-$HOME/.cache}/sealgate

if [ -e package-lock.json ]; then
	dir=$cache/$set_name-$(cksum <package-lock.json | cut -d ' ' -f 1)
	if [ ! -e "$dir/installed" ]; then
		mkdir -p "$dir"
		cp package.json package-lock.json "$dir"
		(cd "$dir" && npm ci --ignore-scripts --no-audit --no-fund >&2 && touch installed)
	fi
	echo "$dir"
	exit
fi

if [ -e conda-package ]; then
	package=$(<conda-package)
	dir=$cache/$set_name-${package#*=}
	if [ ! -e "$dir/installed" ]; then
		# micromamba refuses a folder that an interrupted run has left.
		rm -rf "$dir"
		echo "Installing $package into $dir." >&2
		micromamba create --yes --quiet --prefix "$dir" --override-channels --channel conda-forge "$package" >&2
		touch "$dir/installed"
	fi
	echo "$dir/bin"
	exit
fi

pinned() { awk -v module="$1" '$1 == module { print $2; exit } $2 == module && $1 == "require" { print $3; exit }' go.mod; }

ldflags="-s -w"
case $set_name in
controlplane)
	version=$(pinned k8s.io/kubernetes)
	tools=(kube-apiserver=k8s.io/kubernetes/cmd/kube-apiserver kubectl=k8s.io/kubernetes/cmd/kubectl etcd=go.etcd.io/etcd/server/v3)
	# Unstamped, the API server reports v0.0.0 and clients refuse it.
	IFS=. read -r major minor _ <<<"${version#v}"
	stamp=k8s.io/component-base/version
	ldflags+=" -X $stamp.gitVersion=$version -X $stamp.gitMajor=$major -X $stamp.gitMinor=$minor"
	;;
generate)
	version=$(pinned sigs.k8s.io/controller-tools)
	tools=(controller-gen=sigs.k8s.io/controller-tools/cmd/controller-gen)
	;;
helm)
	version=$(pinned helm.sh/helm/v4)
	tools=(helm=helm.sh/helm/v4/cmd/helm)
	ldflags+=" -X helm.sh/helm/v4/internal/version.version=$version"
	;;
lint)
	version=$(pinned github.com/golangci/golangci-lint/v2)
	tools=(golangci-lint=github.com/golangci/golangci-lint/v2/cmd/golangci-lint)
	;;
esac

dir=$cache/$set_name-$version
mkdir -p "$dir"
for tool in "${tools[@]}"; do
	binary=$dir/${tool%%=*}
	[ -x "$binary" ] && continue
	echo "Building ${tool%%=*} into $dir. This happens once and can take ten minutes." >&2
	CGO_ENABLED=0 go build -ldflags "$ldflags" -o "$binary.$$" "${tool#*=}"
	mv "$binary.$$" "$binary"
done
echo "$dir"
