#!/bin/sh
# Sets the stage for demo.tape: a fresh build, an empty HOME, a git repository with
# a misspelt name and a failing test, and two tmux panes.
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
export GIT_CONFIG_NOSYSTEM=1
git config --global user.name host
git config --global user.email host@example.com
git config --global core.editor tted
git init -q -b main
git add .
git commit -q -m 'Add the cart'
# Fill the build cache, so that the first test run is quick.
go build testing
tmux -u -f ../tmux.conf -S ../socket new \; split-window -h \; select-pane -L
