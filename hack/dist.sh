#!/usr/bin/env bash
# Builds a release into a new or empty folder: an archive for each platform, the
# packaged chart, the install manifests, and their checksums.
#
#   VERSION    such as v1.2.3; by default the commit's tag, or else one made from the commit
#   IMAGE      the repository that the chart and the manifest name; VERSION is its tag
#   PLATFORMS  OS/ARCH pairs between spaces; empty for no archives
#   HELM_BIN   a Helm to use, instead of building the pinned one
#
# It keeps to what macOS has: bash 3.2, and BSD's tar, sed and awk.
set -euo pipefail
unset CDPATH

fail() {
	echo "hack/dist.sh: $1" >&2
	exit 2
}

[[ $# -eq 1 && $1 != -* ]] || fail "usage: hack/dist.sh FOLDER"
[[ ! -e $1 || -z $(ls -A "$1") ]] || fail "$1 is not empty: remove it, or name another folder"
mkdir -p "$1"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."

checkout_version() {
	local next commit
	next=$(sed -n 's/^version: //p' charts/sealgate/Chart.yaml)
	if [[ ! -e .git ]] || ! commit=$(git rev-parse --short=12 HEAD); then
		echo "$next-dev"
	elif [[ -n $(git status --porcelain --untracked-files=no) ]]; then
		echo "$next-dev.g$commit.dirty"
	else
		git describe --tags --exact-match --match 'v[0-9]*' 2>/dev/null || echo "$next-dev.g$commit"
	fi
}

version=${VERSION:-$(checkout_version)}
version=${version#v}
image=${IMAGE:-sealgate}
platforms=${PLATFORMS-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64}

# All of these are checked first, because each platform takes minutes to build.
# Helm needs a semantic version, and an image's tag cannot hold its "+".
[[ $version =~ ^[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.-]+)?$ ]] || fail "VERSION must be like v1.2.3 or v1.2.3-rc.1, not $version"
[[ $image =~ ^([A-Za-z0-9.-]+(:[0-9]+)?/)?[a-z0-9._/-]+$ ]] || fail "IMAGE must be a repository without a tag, like registry.example.com/sealgate, not $image"
for platform in $platforms; do
	[[ $platform =~ ^(linux|darwin)/(amd64|arm64)$ ]] || fail "PLATFORMS takes linux or darwin on amd64 or arm64, like \"linux/amd64 darwin/arm64\", not $platform"
done

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# These two print what kustomize would, which test/chart checks, without needing it.
documents() { awk 'FNR == 1 && $0 != "---" { print "---" } { print }' "$@"; }
namespaced() {
	documents "$@" | awk '
		{ sub(/^metadata: [{]/, "metadata: {namespace: sealgate, "); print }
		/^metadata:$/ { print "  namespace: sealgate" }'
}

manifests() {
	{
		echo "# Sealgate v$version. Apply this, and then your copy of site.yaml."
		# kubectl applies in order, so the namespace is first.
		documents config/{namespace,volume}.yaml config/crd/*.yaml config/rbac/*.yaml
		namespaced config/workloads/{operator,server,service}.yaml | sed "s|image: sealgate\$|image: $image:$version|"
	} >"$out/install.yaml"
	{
		echo "# What differs from site to site. Replace example.com, and apply this after install.yaml."
		namespaced config/site/{realm,ingress}.yaml
	} >"$out/site.yaml"
}

chart() {
	local helm
	helm=${HELM_BIN:-$(hack/tool.sh helm)/helm}
	cp -R charts/sealgate "$work/chart"
	sed "s|^  repository: sealgate\$|  repository: $image|" charts/sealgate/values.yaml >"$work/chart/values.yaml"
	"$helm" package "$work/chart" --version "$version" --app-version "$version" --destination "$out" >/dev/null
}

archive() {
	local os=${1%/*} arch=${1#*/}
	echo "Building for $1. The first time takes minutes." >&2
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -ldflags "-s -w -X main.version=v$version" -o "$work/sealgate" ./cmd/sealgate
	chmod 755 "$work/sealgate"
	# Unpacked by root, the program must not belong to whoever has the builder's user id.
	local owner=(--uid 0 --gid 0)
	[[ $(tar --version) != *GNU* ]] || owner=(--owner 0 --group 0)
	# COPYFILE_DISABLE keeps macOS's "._" files out.
	COPYFILE_DISABLE=1 tar -c -z -f "$out/sealgate_${version}_${os}_$arch.tar.gz" --format ustar --numeric-owner "${owner[@]}" -C "$work" sealgate
}

checksums() {
	local sum=(shasum -a 256)
	! command -v sha256sum >/dev/null || sum=(sha256sum)
	(cd "$out" && "${sum[@]}" -- *) >"$work/checksums.txt"
	mv "$work/checksums.txt" "$out"
}

manifests
chart
for platform in $platforms; do
	archive "$platform"
done
checksums

ls "$out"
echo "The chart and install.yaml name an image, which this builds:"
echo "  docker buildx build --platform linux/amd64,linux/arm64 --build-arg VERSION=v$version --tag $image:$version --push ."
