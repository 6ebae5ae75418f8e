# Two people go through the session of docs/first-session.md. Record it with `vhs demo.tape`,
# or play and check it in tmux with `go run ./demo`. Ctrl+B o goes to the other pane.
Output demo.gif
Require git
Require go
Require gopls
Require ssh
Require tmux
Set Width 1300
Set Height 600
Set FontSize 16

Hide
Type "sh demo/stage.sh"
Enter
Wait+Screen@120s /│\$/
Show

# One hosts a project. The other has only ssh.
Type "tted --serve . --name host --listen localhost --ssh localhost:0 --lsp --run 'go test ./...'"
Enter
Wait+Screen /can run anything/
Sleep 2s
Escape
Sleep 200ms
Escape
Sleep 200ms
Ctrl+B
Type "2"
Wait+Screen /ssh -p \d+ \w{26}/
Screenshot demo-invite.png
Ctrl+B
Type "i"
Wait+Screen /shop: 3 files/
Escape
Sleep 200ms

# The guest opens a file, in which gopls finds an error.
Ctrl+B
Type "o"
Ctrl+O
Type "cart.go:8:12"
Enter
Wait+Screen@60s /undefined: summ/

# The host closes the warning about trust, and follows. The guest fixes the error.
Ctrl+B
Type "o"
Escape
Sleep 500ms
Ctrl+B
Type "4"
Ctrl+B
Type "o"
Wait+Screen /return summ.*return summ/
Sleep 1s
Screenshot demo-error.png
Delete
Wait+Screen /return sum .*return sum /

# The guest runs the tests, and goes to the failure.
Ctrl+B
Type "9"
Wait+Screen@60s /got -3, want 3/
Sleep 1s
Ctrl+B
Type "0"
Wait+Screen /t.Errorf.*t.Errorf/
Sleep 1s
Screenshot demo-run.png

# The fault is in another file, and the host goes along.
Ctrl+O
Type "cart.go:6:7"
Enter
Wait+Screen /sum -= price.*sum -= price/
Delete
Type "+"
Wait+Screen /sum \+= price.*sum \+= price/
Sleep 1s
Screenshot demo.png

# F9 saves, and runs them again.
Ctrl+B
Type "9"
Wait+Screen@60s /passed \(guest\)/
Sleep 2s

# The guest leaves, and the host reviews the changes.
Ctrl+Q
Wait+Screen /│\$ ssh/
Ctrl+D
Sleep 1s
Ctrl+B
Type "g"
Wait+Screen /sum -= price/
Sleep 2s
Screenshot demo-review.png
Escape
Sleep 500ms
Ctrl+Q
Wait+Screen /(?m)^\$ tted/

# The host commits, with tted as git's editor, and credits the guest.
Type "clear; git commit -qa && git log -1 --format=%B"
Enter
Wait+Screen /Please enter the commit message/
Sleep 1s
Type "Add the prices up"
Ctrl+B
Type "y"
Wait+Screen /Co-authored-by: guest <guest@example.com>/
Sleep 1s
Screenshot demo-commit.png
Ctrl+S
Sleep 500ms
Ctrl+Q
Wait+Screen /(?m)^Add the prices up\n\nCo-authored-by: guest/
Sleep 2s

Hide
Ctrl+D
Sleep 500ms
