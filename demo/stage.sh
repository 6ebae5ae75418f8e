#!/bin/sh
# Sets the stage for demo.tape: a fresh build, an empty HOME, a project whose test
# fails, and two tmux panes.
set -eu
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
trap 'exit 1' HUP INT TERM
go build -o "$stage/tted" ./cmd/tted
cp -R demo/testdata/. "$stage"
GOCACHE=$(go env GOCACHE)
GOROOT=$(go env GOROOT)
cd "$stage/shop"
unset TMUX XDG_CONFIG_HOME XDG_STATE_HOME
export GOCACHE HOME="$stage" PATH="$stage:$GOROOT/bin:$PATH" SHELL=/bin/sh
go vet ./...
tmux -u -f ../tmux.conf -S ../socket new \; split-window -h \; select-pane -L
