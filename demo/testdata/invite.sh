# Types the ssh invite that the first pane shows into the second, with a name.
set -- $(tmux capture-pane -p -t 0 | grep -m 1 'ssh -p')
tmux send-keys -t 1 "ssh -F ../ssh_config -p $3 guest+$4" Enter
