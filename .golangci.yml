version: "2"

linters:
  default: standard
  enable:
    - asciicheck
    - containedctx
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - godot
    - intrange
    - lll
    - makezero
    - misspell
    - nilerr
    - nilnil
    - nolintlint
    - predeclared
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    lll:
      line-length: 120
      tab-width: 4
    nolintlint:
      require-explanation: true
      require-specific: true
      allow-unused: false
    depguard:
      # Each floor imports only those below it: see docs/architecture.md.
      rules:
        badger-stays-in-spill:
          files: ["$all", "!**/spill/*.go"]
          deny:
            - { pkg: github.com/dgraph-io/badger, desc: only package spill knows Badger }
        ground-and-pages:
          files: ["**/internal/base/**", "**/spill/**", "**/partitioner/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pregel-go/pregel/internal/base
          deny:
            - { pkg: github.com/pregel-go/pregel, desc: it is above this floor }
            - { pkg: github.com/spf13, desc: the library must not link the command line's dependencies }
        storage:
          files: ["**/internal/storage/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pregel-go/pregel/internal/base
            - github.com/pregel-go/pregel/spill
            - github.com/pregel-go/pregel/partitioner
            - github.com/pregel-go/pregel/internal/storage
          deny:
            - { pkg: github.com/pregel-go/pregel, desc: it is above this floor }
            - { pkg: github.com/spf13, desc: the library must not link the command line's dependencies }
        graph:
          files: ["**/graph/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pregel-go/pregel/internal/base
            - github.com/pregel-go/pregel/spill
            - github.com/pregel-go/pregel/partitioner
            - github.com/pregel-go/pregel/internal/storage
            - github.com/pregel-go/pregel/graph
          deny:
            - { pkg: github.com/pregel-go/pregel, desc: it is above this floor }
            - { pkg: github.com/spf13, desc: the library must not link the command line's dependencies }
        engine-parts:
          files: ["**/internal/engine/*/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pregel-go/pregel/internal/base
            - github.com/pregel-go/pregel/spill
            - github.com/pregel-go/pregel/partitioner
            - github.com/pregel-go/pregel/internal/storage/build
            - github.com/pregel-go/pregel/internal/storage/csr
            - github.com/pregel-go/pregel/internal/storage/keysort
            - github.com/pregel-go/pregel/internal/storage/naming
            - github.com/pregel-go/pregel/internal/storage/shuffle
            - github.com/pregel-go/pregel/internal/storage/unpacked
            - github.com/pregel-go/pregel/internal/storage/tile
            - github.com/pregel-go/pregel/graph$
            - github.com/pregel-go/pregel/internal/engine/
          deny:
            - { pkg: github.com/pregel-go/pregel, desc: it is above this floor }
            - { pkg: github.com/spf13, desc: the library must not link the command line's dependencies }
        engine:
          files: ["**/internal/engine/*.go", "**/vertex/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/pregel-go/pregel/internal/base
            - github.com/pregel-go/pregel/spill
            - github.com/pregel-go/pregel/partitioner
            - github.com/pregel-go/pregel/internal/storage/build
            - github.com/pregel-go/pregel/internal/storage/csr
            - github.com/pregel-go/pregel/internal/storage/keysort
            - github.com/pregel-go/pregel/internal/storage/naming
            - github.com/pregel-go/pregel/internal/storage/shuffle
            - github.com/pregel-go/pregel/internal/storage/unpacked
            - github.com/pregel-go/pregel/internal/storage/tile
            - github.com/pregel-go/pregel/graph$
            - github.com/pregel-go/pregel/internal/engine/
            - github.com/pregel-go/pregel/vertex$
          deny:
            - { pkg: github.com/pregel-go/pregel, desc: it is above this floor }
            - { pkg: github.com/spf13, desc: the library must not link the command line's dependencies }
        engine-face:
          files: ["**/bsp/**", "**/vertex/vertextest/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pregel-go/pregel/internal/base
            - github.com/pregel-go/pregel/spill
            - github.com/pregel-go/pregel/partitioner
            - github.com/pregel-go/pregel/internal/storage/build
            - github.com/pregel-go/pregel/internal/storage/csr
            - github.com/pregel-go/pregel/internal/storage/keysort
            - github.com/pregel-go/pregel/internal/storage/naming
            - github.com/pregel-go/pregel/internal/storage/shuffle
            - github.com/pregel-go/pregel/internal/storage/unpacked
            - github.com/pregel-go/pregel/internal/storage/tile
            - github.com/pregel-go/pregel/bsp
            - github.com/pregel-go/pregel/graph$
            - github.com/pregel-go/pregel/internal/engine
            - github.com/pregel-go/pregel/vertex$
          deny:
            - { pkg: github.com/pregel-go/pregel, desc: it is above this floor }
            - { pkg: github.com/spf13, desc: the library must not link the command line's dependencies }
        programs:
          files: ["**/programs/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pregel-go/pregel/bsp$
            - github.com/pregel-go/pregel/graph
            - github.com/pregel-go/pregel/partitioner
            - github.com/pregel-go/pregel/programs
            - github.com/pregel-go/pregel/spill
            - github.com/pregel-go/pregel/vertex$
          deny:
            - { pkg: github.com/pregel-go/pregel, desc: it is above this floor }
            - { pkg: github.com/spf13, desc: the library must not link the command line's dependencies }
            - { pkg: unsafe, desc: programs use the public API only }
        examples:
          files: ["**/examples/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pregel-go/pregel/bsp
            - github.com/pregel-go/pregel/cli
            - github.com/pregel-go/pregel/graph
            - github.com/pregel-go/pregel/partitioner
            - github.com/pregel-go/pregel/programs
            - github.com/pregel-go/pregel/spill
            - github.com/pregel-go/pregel/vertex
          deny:
            - { pkg: github.com/pregel-go/pregel, desc: it is above this floor }
            - { pkg: unsafe, desc: examples use the public API only }
        command-line:
          files: ["**/cli/**", "**/internal/command/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/pregel-go/pregel/internal/base
            - github.com/pregel-go/pregel/spill
            - github.com/pregel-go/pregel/partitioner
            - github.com/pregel-go/pregel/internal/storage
            - github.com/pregel-go/pregel/bsp
            - github.com/pregel-go/pregel/graph
            - github.com/pregel-go/pregel/internal/command
            - github.com/pregel-go/pregel/internal/engine
            - github.com/pregel-go/pregel/vertex$
          deny:
            - { pkg: github.com/pregel-go/pregel, desc: it is above this floor }
  exclusions:
    rules:
      - path: _test\.go
        text: "Error return value of `.*\\.Close` is not checked"
      # Package spill marks its pages, stores and scratch space as deprecated, to steer users away from them.
      # The graph and the engine are built on them, and so go on using them.
      - path: ^(internal|graph)/
        linters: [staticcheck]
        text: "^SA1019: .* is deprecated: This is for the engine's own use\\."

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes: [github.com/pregel-go/pregel]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
