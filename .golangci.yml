version: "2"

run:
  build-tags: [e2e, postgres, bench]

linters:
  default: standard
  enable:
  - bodyclose
  - depguard
  - errorlint
  - gosec
  - misspell
  - nilerr
  - nolintlint
  - revive
  - unconvert
  - unparam
  settings:
    depguard:
      rules:
        api:
          list-mode: strict
          files: ["${base-path}/api/**", "!$test"]
          allow: [$gostd, k8s.io/apimachinery]
        controllers:
          files: ["${base-path}/controllers/**"]
          deny:
          - pkg: github.com/sealgate/sealgate/authserver
            desc: the two halves share only api and internal
        authserver:
          files: ["${base-path}/authserver/**"]
          deny:
          - pkg: github.com/sealgate/sealgate/controllers
            desc: the two halves share only api and internal
        shared:
          files: ["${base-path}/internal/**"]
          deny:
          - pkg: github.com/sealgate/sealgate/authserver
            desc: the operator imports internal too
          - pkg: github.com/sealgate/sealgate/controllers
            desc: the auth server imports internal too
        check:
          files: ["${base-path}/authserver/internal/check/**"]
          deny:
          - pkg: github.com/sealgate/sealgate/authserver/internal/store
            desc: the check answers from memory
          - pkg: database/sql
            desc: the check answers from memory
          - pkg: k8s.io/client-go
            desc: the check answers from memory
          - pkg: sigs.k8s.io/controller-runtime
            desc: the check answers from memory
    gosec:
      excludes:
      - G101 # It takes every constant named for a password or a secret to hold one.
      - G104 # errcheck reports unchecked errors.
      - G304 # Reading the files that the user names is the job.
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
    # Tests run programs, hold sample passwords and use seeded randomness.
    - path: _test\.go$|^test/
      linters: [gosec]
    # Their helpers return values so that calls can be chained.
    - path: _test\.go$
      linters: [unparam]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/sealgate/sealgate]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
