# Go cross-compiles, so building for another platform needs no emulator:
#
#   docker buildx build --platform linux/amd64,linux/arm64 --build-arg VERSION=v0.1.0 --tag IMAGE --push .
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY . .
ARG TARGETOS TARGETARCH VERSION
RUN --mount=type=cache,target=/go/pkg/mod --mount=type=cache,target=/root/.cache/go-build \
    CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH \
    go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o /out/sealgate ./cmd/sealgate
RUN mkdir -p /writable/tmp /writable/var/lib/sealgate

FROM scratch
LABEL org.opencontainers.image.title=Sealgate
# For mail servers, webhooks and identity providers.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build --chown=65532:65532 /writable/ /
COPY --from=build /out/sealgate /usr/local/bin/
# A number, so that the kubelet can tell that it is not root.
USER 65532:65532
WORKDIR /var/lib/sealgate
EXPOSE 8080 9000 9001 9090
ENTRYPOINT ["/usr/local/bin/sealgate"]
