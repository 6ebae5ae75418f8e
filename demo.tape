# Two people mend a failing test. Record it with `vhs demo.tape`, or play and check it
# in tmux with `go run ./demo`. Ctrl+B o goes to the other pane.
Output demo.gif
Require go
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
Type "tted --serve . --name host --listen localhost --ssh localhost:0 --run 'go test ./...'"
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
Ctrl+B
Type "i"
Wait+Screen /shop: 3 files/
Escape
Sleep 200ms

# The host follows. The guest runs the tests, and goes to the failure.
Ctrl+B
Type "4"
Ctrl+B
Type "o"
Ctrl+B
Type "9"
Wait+Screen@120s /failed \(guest\).*failed \(guest\)/
Sleep 1s
Ctrl+B
Type "0"
Wait+Screen /t.Errorf.*t.Errorf/
Sleep 1s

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
Wait+Screen@120s /passed \(guest\).*passed \(guest\)/
Sleep 3s

Hide
Ctrl+Q
Wait+Screen /│\$ ssh/
Ctrl+D
Sleep 500ms
Ctrl+Q
Wait+Screen /(?m)^\$ tted/
Ctrl+D
Sleep 500ms
