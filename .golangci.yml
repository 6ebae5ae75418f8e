version: "2"
linters:
  default: standard
  enable: [bodyclose, errorlint, gocritic, misspell, nilerr, revive, unconvert, unparam, usestdlibvars, wastedassign]
  exclusions:
    presets: [std-error-handling] # a deferred Close or Remove, and printing
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [tted]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
