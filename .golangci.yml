version: "2"
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
  settings:
    # Imports point down the table of folders in docs/contributors/architecture.md:
    # each rule names a row, and the folders below it, which may not import it.
    depguard:
      rules:
        below-cli:
          files: ["**/internal/{server,front,lobby,sysop,board,doorpkg,starter,store,door,account,audit,config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/cli, desc: imports point down the table of folders}
        below-server:
          files: ["**/internal/{front,lobby,sysop,board,doorpkg,starter,store,door,account,audit,config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/server, desc: imports point down the table of folders}
        below-front:
          files: ["**/internal/{lobby,sysop,board,doorpkg,starter,store,door,account,audit,config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/front, desc: imports point down the table of folders}
        below-lobby:
          files: ["**/internal/{sysop,board,doorpkg,starter,store,door,account,audit,config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/lobby, desc: imports point down the table of folders}
        below-sysop:
          files: ["**/internal/{board,doorpkg,starter,store,door,account,audit,config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/sysop, desc: imports point down the table of folders}
        below-board:
          files: ["**/internal/{doorpkg,starter,store,door,account,audit,config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/board, desc: imports point down the table of folders}
        below-doorpkg-and-starter:
          files: ["**/internal/{store,door,account,audit,config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/doorpkg, desc: imports point down the table of folders}
            - {pkg: lintel/internal/starter, desc: imports point down the table of folders}
        below-store:
          files: ["**/internal/{door,account,audit,config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/store, desc: imports point down the table of folders}
        below-door:
          files: ["**/internal/{account,audit,config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/door$, desc: imports point down the table of folders}
            - {pkg: lintel/internal/door/, desc: imports point down the table of folders}
        below-account-and-audit:
          files: ["**/internal/{config,terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/account, desc: imports point down the table of folders}
            - {pkg: lintel/internal/audit, desc: imports point down the table of folders}
        below-config:
          files: ["**/internal/{terminal,files}/**"]
          deny:
            - {pkg: lintel/internal/config, desc: imports point down the table of folders}
        below-terminal:
          files: ["**/internal/files/**"]
          deny:
            - {pkg: lintel/internal/terminal, desc: imports point down the table of folders}
        parts-of-board:
          files: ["**/internal/board/*/**"]
          deny:
            - {pkg: lintel/internal/board$, desc: board is made of its parts and they know nothing of it}
        outside-tests:
          files: ["!$test", "!**/cmd/bench/**", "!**/internal/testing/**"]
          deny:
            - {pkg: lintel/internal/testing, desc: it must stay out of the binary}
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  build-tags: [games, oracles]
  allow-parallel-runners: true
