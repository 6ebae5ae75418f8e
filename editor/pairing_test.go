package editor

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tted/editor/internal/tty"
)

func TestTwoWordsAtOneSpotStayWhole(t *testing.T) {
	me, other := pair(t, "")
	for i := range 4 {
		me.press("left"[i : i+1])
		other.press("RITE"[i : i+1]).host.sync()
	}
	me.has("left|RITE")
	other.press("<ctrl+z>").host.sync()
	me.has("left|")
}

func TestEditAboveDoesNotMoveMyView(t *testing.T) {
	me, other := pair(t, numbered(100))
	before := me.press("<ctrl+g>50<enter><shift+end>").view.Cursor.Y
	other.press("<enter><enter><enter>").host.sync()
	if row := strings.Split(me.screen(), "\n")[before]; !strings.Contains(row, "53 line 50") || !strings.Contains(me.marked(), "‹line 50 .|") {
		t.Errorf("the view moved:\n%s", me.screen())
	}
	me.shows("↑guest")
	other.shows("↓host")
}

func TestCaretStaysWhenItsTextGoes(t *testing.T) {
	me, other := pair(t, "a\nb|c\nd")
	other.press("<down><alt+k>").host.sync()
	me.press("x").has("a\nx|d")
}

func TestReplaceLeavesTextThatChanged(t *testing.T) {
	me, other := pair(t, "cat cut")
	me.press("<ctrl+r><alt+r>c.t<enter>dog<enter>")
	other.press("<right><insert>o").host.sync()
	me.press("y").has("‹cot| cut")
	me.shows("someone changed")
	me.press("y").has("dog ‹cut|")
}

func TestReplaceAllKeepsOthersInPlace(t *testing.T) {
	me, other := pair(t, "a mid a")
	other.press("<right><right><right>")
	me.press("<ctrl+r>a<enter>long<enter>a").host.sync()
	other.has("long m|id long")
}

func TestSeeingEachOther(t *testing.T) {
	me, other := pair(t, "one\ntwo three\nfour")
	other.press("<down>x<ctrl+shift+right>").host.sync()
	if me.shows("▎  2 xtwo three  guest", "   1 one"); me.styleOf("two").Bg == nil || me.styleOf("three").Bg != nil {
		t.Error("the selection is not tinted")
	}
	me.press("<f2>").shows("guest", "edit  line 2", "12 ms")
}

func TestFollowJumpAndCall(t *testing.T) {
	me, other := pair(t, numbered(100)+strings.Repeat("-", 200)+"far")
	me.resize(40, 8)
	me.press("<f4>")
	other.press("<ctrl+end>").host.sync()
	me.shows("far", "following guest")
	me.press("<down>").shows("line 2 ", "!following")
	me.press("<alt+j>").shows("far")

	if other.press("<ctrl+home><f5>"); !slices.Equal(other.orders, []Order{{Verb: Call}}) {
		t.Errorf("orders: %v", other.orders)
	}
	me.changes.Notices = []Notice{{Caller: other.Site()}}
	me.host.sync()
	me.shows("guest calls you", "far")
	me.press("<ctrl+c>").shows("copied")
	me.press("<f6>").shows("line 1 ")
}

func TestHold(t *testing.T) {
	me, other := pair(t, "")
	me.press("<f7>mine")
	other.press("theirs").host.sync()
	me.has("mine|theirs")
	other.has("theirs|")
	me.shows("holding")
	me.press("<ctrl+q>").shows("You are holding")
	me.status.Role = Viewer
	me.press("<esc><f7>").shows("stay on hold")
	me.status.Role = Owner
	me.press("<esc><f7>").host.sync()
	other.has("minetheirs|")
}

func TestTypingNeverAnswersAKnock(t *testing.T) {
	s := open(t, "", "")
	s.status.Knocks = []Knock{{ID: 7, Name: "stranger", Fingerprint: "SHA256:theirs"}}
	s.send(pollMsg{})
	s.press("yev<enter>").has("yev\n|")
	s.shows("stranger is knocking")
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		s.press([]string{"y", "e", " ", "<enter>", "<enter>", "<tab>", "<backspace>", "<f2>"}[r.IntN(8)])
	}
	if len(s.orders) > 0 {
		t.Fatalf("typing gave %v", s.orders)
	}
	s.press("<esc><f2><enter>").shows("SHA256:theirs")
	if s.press("<down><down><enter>"); !slices.Equal(s.orders, []Order{{Verb: Answer, Knock: 7, Role: Viewer}}) {
		t.Errorf("orders: %v", s.orders)
	}
}

func TestGuestOverSSHTouchesNothingHere(t *testing.T) {
	host := open(t, "a.txt", "").host
	host.remote = true
	guest := host.join("a.txt", Options{})
	guest.cmds = nil
	guest.press("<alt+s>").shows("only what is shared")
	guest.press("<alt+i>").shows("only what is shared")
	guest.press("<alt+z>").shows("cannot suspend")
	guest.press("<ctrl+p>save").shows("!Save as")
	guest.press("<esc><f2><enter>").shows("Follow them", "!Remove")
	if guest.press("<esc><ctrl+f><ctrl+v>"); len(guest.cmds) > 0 {
		t.Errorf("%d commands were given", len(guest.cmds))
	}
}

func TestGuestOverSSHIsOfferedNothingThatTheyLack(t *testing.T) {
	host := open(t, "a.txt", "").host
	host.remote = true
	guest := host.join("a.txt", Options{})
	guest.status.Offline = "cut off"
	guest.press("x").shows("cut off", "!Alt+S")
	guest.press("<ctrl+s>").shows("cannot save", "!Alt+S", "!keeps a")
	guest.status.Offline, guest.status.Holding = "", true
	guest.press("y<ctrl+q>").shows("You are holding")
	guest.status.Role = Viewer
	guest.press("<esc>").send(pollMsg{})
	guest.press("<ctrl+q>").shows("leave with the host", "!next time")
}

func TestOlderNewsDoesNotHideThatTheHostHasQuit(t *testing.T) {
	_, guest := pair(t, "")
	guest.changes.Notices = []Notice{{Text: "kim left"}}
	guest.send(pollMsg{})
	guest.shows("kim left")
	guest.status.Offline = "the host has quit"
	guest.send(pollMsg{})
	guest.shows("the host has quit", "!kim left")
}

func TestOffline(t *testing.T) {
	_, guest := pair(t, "")
	guest.status.Offline = "the host has quit"
	guest.press("x").shows("offline, 1 waiting", "the host has quit")
	if guest.press("<ctrl+s>").shows("cannot save"); guest.saves != nil {
		t.Error("a refused save would happen later")
	}
	guest.press("<ctrl+q>").shows("save a copy")
	if guest.press("s<enter>"); !guest.m.quitting {
		t.Error("it did not quit after the copy")
	}
}

func TestACaretInTheFirstColumnStaysWithItsLine(t *testing.T) {
	for _, below := range []string{"b\n", "\n", ""} {
		me, other := pair(t, "a\n|"+below)
		other.press("<end><enter>new").host.sync()
		me.has("a\nnew\n|" + below)
	}
}

func TestLinesThatTwoPeopleTypeAtOneSpotDoNotMix(t *testing.T) {
	for _, paste := range []bool{false, true} {
		me, other := pair(t, "x\ny\n")
		me.press("<f7><end>a1<enter>a2")
		other.press("<f7><end>")
		if paste {
			other.send(tty.Paste{Text: "b1\nb2"})
		} else {
			other.press("b1<enter>b2")
		}
		me.press("<f7>")
		other.press("<f7>").host.sync()
		me.has("xa1\na2|b1\nb2\ny\n")
	}
}
