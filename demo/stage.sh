#!/bin/sh
# Sets the stage for demo.tape: a fresh build, an empty HOME and two tmux panes.
set -eu
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
trap 'exit 1' HUP INT TERM
go build -o "$stage/tted" ./cmd/tted
cp demo/testdata/greet.go demo/testdata/tmux.conf "$stage"
cd "$stage"
unset TMUX XDG_CONFIG_HOME XDG_STATE_HOME
export HOME="$stage" PATH="$stage:$PATH"
tmux -u -f tmux.conf -S socket new \; split-window -h \; select-pane -L
