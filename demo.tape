# Two people in one file. Record it with `vhs demo.tape`, or play and check it
# in tmux with `go run ./demo`. Ctrl+B o goes to the other pane.
Output demo.gif
Require go
Require tmux
Set Width 1300
Set Height 460
Set FontSize 16

Hide
Type "sh demo/stage.sh"
Enter
Wait+Screen@120s /│\$/
Show

# One hosts, and the other joins.
Type "tted --serve greet.go:5:9 --name host --listen localhost"
Enter
Wait+Screen /package main/
Ctrl+B
Type "o"
Type "tted --join localhost --name guest"
Enter
Wait+Screen /guest joined/
Ctrl+G
Type "7"
Enter
Tab

# Both type at once.
Ctrl+B
Type "o"
Ctrl+B
Type "t"
Type " makes a welcome, badly"
Wait+Screen /(?s)welcome, badly.*welcome, badly.*" \+ name.*" \+ name/
Sleep 1s
Screenshot demo.png

# The host undoes a word of its own. The guest's later ones stay.
Ctrl+B
Type "o"
Type " // later"
Ctrl+B
Type "o"
Ctrl+Z
Wait+Screen /(?s)welcome, +│.*welcome, +host.*name .. later.*name .. later/
Sleep 1s

# The host follows the guest to the end of the file.
Ctrl+P
Type "follow"
Enter
Ctrl+B
Type "o"
Down 14
Wait+Screen /(?s)21 \} +guest +│.*following guest/
Sleep 2s

Ctrl+S
Wait+Screen /guest saved greet.go/
Sleep 2s

Hide
Ctrl+Q
Wait+Screen /│\$ tted/
Ctrl+D
Sleep 500ms
Ctrl+Q
Wait+Screen /^\$ tted/
Ctrl+D
Sleep 500ms
