#!/usr/bin/env bash
# Regenerates the deep-copy code, the CRDs, the API reference and the operator's
# RBAC from the comments in api and controllers, and the chart's copies of
# config/crd and config/rbac. With --check it changes nothing, and fails if the
# files in the tree are not what it would write.
set -euo pipefail
shopt -s nullglob
cd "$(dirname "$0")/.."

if [[ $# -gt 1 || ${1---check} != --check ]]; then
	echo "usage: hack/generate.sh [--check]" >&2
	exit 2
fi

generated() {
	printf '%s\n' api/v1alpha1/zz_generated.*.go config/crd/sealgate.io_*.yaml config/rbac/role.yaml \
		charts/sealgate/{crds,rbac}/*.yaml docs/reference.md
}

tools=$(hack/tool.sh generate)
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
"$tools/controller-gen" object crd paths=./api/v1alpha1 \
	output:object:dir="$fresh/api/v1alpha1" output:crd:dir="$fresh/config/crd"
"$tools/controller-gen" rbac:roleName=sealgate-operator paths=./controllers/... output:rbac:dir="$fresh/config/rbac"

mkdir "$fresh/docs"
go run ./hack/reference api/v1alpha1 "$fresh/config/crd" >"$fresh/docs/reference.md"

# A chart cannot read outside its own folder.
mkdir -p "$fresh"/charts/sealgate/{crds,rbac}
cp "$fresh"/config/crd/*.yaml "$fresh/charts/sealgate/crds"
cp config/rbac/*.yaml "$fresh/charts/sealgate/rbac"
cp "$fresh"/config/rbac/*.yaml "$fresh/charts/sealgate/rbac"

# Both lists, so that the CRD of a kind that is gone counts as a difference.
stale=0
for file in $({ generated && cd "$fresh" && generated; } | sort -u); do
	if cmp -s "$file" "$fresh/$file"; then
		continue
	elif [[ $# -eq 1 ]]; then
		diff -uN --label "$file" --label "$file (generated)" "$file" "$fresh/$file" || true
		stale=1
	elif [[ -e $fresh/$file ]]; then
		cp "$fresh/$file" "$file"
	else
		rm "$file"
	fi
done
if ((stale)); then
	echo "Generated files are out of date: run make generate." >&2
	exit 1
fi
