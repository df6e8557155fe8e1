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
    nolintlint:
      require-explanation: true
      require-specific: true
      allow-unused: false
    depguard:
      # Each package imports only those below it: see docs/architecture.md.
      rules:
        badger-stays-in-spill:
          files: ["$all", "!**/spill/*.go"]
          deny:
            - { pkg: github.com/dgraph-io/badger, desc: only package spill knows Badger }
        programs-have-no-back-door:
          files: ["**/programs/**", "**/examples/**", "!$test"]
          deny:
            - { pkg: unsafe, desc: programs use the public API only }
            - { pkg: github.com/pregel-go/pregel/internal, desc: programs use the public API only }
        below-the-command-line:
          files: ["**/programs/**", "**/bsp/**", "**/vertex/**", "**/graph/**", "**/spill/**", "**/partitioner/**", "!$test"]
          deny:
            - { pkg: github.com/pregel-go/pregel/cli, desc: it is above }
            - { pkg: github.com/pregel-go/pregel/internal/command/console, desc: it is above }
            - { pkg: github.com/spf13, desc: the library must not link the command line's dependencies }
        below-programs:
          files: ["**/cli/**", "**/bsp/**", "**/vertex/**", "**/graph/**", "!$test"]
          deny:
            - { pkg: github.com/pregel-go/pregel/programs, desc: the engine knows no algorithm }
        core-reads-no-files:
          files: ["**/bsp/**", "**/vertex/**", "**/graph/*.go", "!$test"]
          deny:
            - { pkg: github.com/pregel-go/pregel/graph/format, desc: it would link every codec into the library }
        below-bsp:
          files: ["**/vertex/*.go", "**/graph/**", "**/spill/**", "**/partitioner/**", "!$test"]
          deny:
            - { pkg: github.com/pregel-go/pregel/bsp, desc: it is above }
        below-vertex:
          files: ["**/graph/**", "**/spill/**", "**/partitioner/**", "!$test"]
          deny:
            - { pkg: github.com/pregel-go/pregel/vertex, desc: it is above }
        below-graph:
          files:
            ["**/spill/**", "**/partitioner/**", "**/internal/{bitset,build,cluster,codec,core,csr,disk,fault,gaps,kernel,mem,paging,parallel,progress,seal,shuffle}/**", "!$test"]
          deny:
            - { pkg: github.com/pregel-go/pregel/graph, desc: it is above }
            - { pkg: github.com/pregel-go/pregel/vertex, desc: it is above }
            - { pkg: github.com/pregel-go/pregel/bsp, desc: it is above }
  exclusions:
    rules:
      - path: _test\.go
        text: "Error return value of `.*\\.Close` is not checked"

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
