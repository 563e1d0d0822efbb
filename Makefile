.DEFAULT_GOAL := help
.PHONY: help build demo dist test soak bench lint generate check-generated

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-16s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build bin/sealgate
	go build -o bin/sealgate ./cmd/sealgate

demo: build ## Try Sealgate in a browser; needs only Go
	bin/sealgate demo $(if $(PORT),--port $(PORT))

dist: ## Build a release in dist/ (VERSION=v1.2.3, IMAGE=repository and PLATFORMS="linux/amd64" are optional)
	rm -rf dist
	hack/dist.sh dist

# Most end-to-end tests wait for keys to rotate, so more run at once than there
# are cores. -count=1, because Go's cache cannot see the programs that they run.
test: build ## Set up nginx, Chromium, Helm and a control plane, then run every test (RUN=regexp picks some)
	@hack/setup.sh
	assets="$${KUBEBUILDER_ASSETS:-$$(hack/tool.sh controlplane)}" && \
	helm="$${HELM_BIN:-$$(hack/tool.sh helm)/helm}" && \
	KUBEBUILDER_ASSETS="$$assets" HELM_BIN="$$helm" SEALGATE_BIN="$(CURDIR)/bin/sealgate" \
	hack/test.sh -tags e2e -count=1 -parallel 8 -timeout 20m $(if $(RUN),-run '$(value RUN)') ./...

soak: build ## Break each part in turn under load, for some minutes, and count what users notice
	@hack/setup.sh
	assets="$${KUBEBUILDER_ASSETS:-$$(hack/tool.sh controlplane)}" && \
	KUBEBUILDER_ASSETS="$$assets" SEALGATE_BIN="$(CURDIR)/bin/sealgate" \
	go test -tags e2e -count=1 -v -timeout 20m -run '^TestSoak$$' ./test/soak -full

bench: build ## Measure speed and memory, on Linux with wrk and two idle cores (RUN=regexp picks some)
	@hack/setup.sh
	assets="$${KUBEBUILDER_ASSETS:-$$(hack/tool.sh controlplane)}" && \
	KUBEBUILDER_ASSETS="$$assets" SEALGATE_BIN="$(CURDIR)/bin/sealgate" \
	go test -tags e2e,bench -count=1 -v -timeout 40m $(if $(RUN),-run '$(value RUN)') ./test/bench
	$(if $(RUN),,taskset --cpu-list 0 go test -p 1 -run '^$$' -bench . -benchmem ./authserver/internal/check ./internal/module)

lint: ## Run go vet and golangci-lint
	go vet -tags e2e,bench ./...
	tools="$$(hack/tool.sh lint)" && "$$tools/golangci-lint" run ./...

generate: ## Regenerate the deep-copy code, the CRDs, RBAC and the API reference
	hack/generate.sh

check-generated: ## Fail if generated files or go.mod are out of date
	hack/generate.sh --check
	go mod tidy -diff
