// Package people owns the actions about other people: jumping to them,
// following and calling them, holding edits back, and the list of who is here.
package people

import (
	"time"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/navigate"
	"tted/internal/session"
	"tted/keymap"
	"tted/ttf"
)

const callTime = 30 * time.Second

// Pairing records whom the user last visited, and who is calling. Site 0 is nobody.
type Pairing struct {
	ui        *ui.UI
	workspace session.Workspace
	navigator *navigate.Navigator
	ways      *waysIn // It is nil unless the user is hosting.
	visited   ttf.Site
	caller    ttf.Site
	calls     int

	pendingJump pendingJump
	opening     map[*pane.Pane]bool // These panes are waiting for their leader's file to open.
}

// Register adds the actions about people.
func Register(e *feature.Editor) {
	g := &Pairing{ui: e.UI, workspace: e.Workspace, navigator: e.Navigator, ways: registerWays(e), opening: map[*pane.Pane]bool{}}
	e.Actions.Add(keymap.People, func(p *pane.Pane) { peopleMenu{g, p}.open() }, action.OverList, action.OverShell)
	e.Actions.Add(keymap.Jump, g.jumpToNext, action.OverList)
	e.Actions.Add(keymap.Follow, g.followNext, action.OverList)
	e.Actions.Add(keymap.Call, g.call, action.NeedsFile)
	e.Actions.Add(keymap.AcceptCall, g.acceptCall, action.OverList)
	e.Actions.Add(keymap.Hold, g.hold, action.NeedsFile)

	e.Hooks.Notice.Add(g.takeCall)
	e.Hooks.Hint.Add(g.callHint)
	e.Hooks.Escape.Add(g.escape)
	e.Hooks.Settle.Add(func() {
		for p := range e.Navigator.Tree().Shown() {
			g.Settle(p)
		}
	})
}

// after returns whoever comes after a site, or 0.
func after(d *doc.Doc, site ttf.Site) ttf.Site {
	for _, p := range d.Others() {
		if p.Site > site {
			return p.Site
		}
	}
	return 0
}

func (g *Pairing) sayAlone() {
	g.ui.Decline("nobody else is here; %s shows how to invite someone", g.ui.Hint(keymap.People))
}

// pendingJump is a jump into a file that has just opened, whose carets may be yet to come.
type pendingJump struct {
	pane  *pane.Pane
	moves int // This was the pane's Moves after the jump.
	until time.Time
}

func (g *Pairing) jumpTo(p *pane.Pane, site ttf.Site) {
	person := p.Doc().Person(site)
	if person == nil {
		return
	}
	g.visited = site
	switch name := person.Name; {
	case !person.Elsewhere:
		g.moveToVisited(p)
		g.ui.Say("with %s", name)
	case person.File == "":
		g.ui.Decline("%s has no shared file open", name)
	default:
		g.navigator.Visit(person.File, func(p *pane.Pane) {
			g.pendingJump = pendingJump{p, p.Moves(), time.Now().Add(2 * time.Second)}
			g.Settle(p)
			g.ui.Say("with %s", name)
		})
	}
}

// moveToVisited puts the caret at that of the person last visited.
func (g *Pairing) moveToVisited(p *pane.Pane) {
	at := p.Text().ToView(p.Doc().Person(g.visited).Selection.Caret)
	p.Show(edit.Select(p.Text(), at, at))
}

// Settle keeps a pane that shows up with the person whom it follows or has jumped to.
func (g *Pairing) Settle(p *pane.Pane) {
	if c := g.pendingJump; c.pane == p {
		person := p.Doc().Person(g.visited)
		if person == nil || p.Moves() != c.moves || time.Now().After(c.until) {
			g.pendingJump = pendingJump{}
		} else if !person.Elsewhere && person.Selection.Caret != 0 {
			g.pendingJump = pendingJump{}
			g.moveToVisited(p)
		}
	}
	site := p.Leader()
	leader := p.Doc().Person(site)
	if leader == nil || !leader.Elsewhere || leader.File == "" || leader.File == p.Doc().Status().Path || g.opening[p] {
		return
	}
	g.opening[p] = true
	g.navigator.FollowTo(p, leader.File, func(there *pane.Pane) {
		delete(g.opening, p)
		if there != nil {
			there.FollowWithCaret(site)
		}
	})
}

func (g *Pairing) jumpToNext(p *pane.Pane) {
	switch next, first := after(p.Doc(), g.visited), after(p.Doc(), 0); {
	case next != 0:
		g.jumpTo(p, next)
	case first != 0:
		g.jumpTo(p, first)
	default:
		g.sayAlone()
	}
}

// followNext goes through the people, and then back to the user's own caret.
func (g *Pairing) followNext(p *pane.Pane) {
	switch next := after(p.Doc(), p.Leader()); {
	case next != 0:
		p.Follow(next)
	case after(p.Doc(), 0) != 0:
		stopFollowing(p)
	default:
		g.sayAlone()
	}
}

func stopFollowing(p *pane.Pane) {
	p.Attach()
	p.View().CenterIfFar(p.Caret())
}

// escape ignores a call and stops following. It reports whether it was following.
func (g *Pairing) escape(p *pane.Pane) bool {
	g.caller = 0
	following := p.Leader() != 0
	if following {
		stopFollowing(p)
	}
	return following
}

func (g *Pairing) call(p *pane.Pane) {
	if after(p.Doc(), 0) == 0 {
		g.sayAlone()
		return
	}
	p.Doc().Session().Order(session.Order{Verb: session.Call})
	g.ui.Say("called everyone here")
}

// takeCall takes the notice that someone calls everyone to their caret.
func (g *Pairing) takeCall(n session.Notice) bool {
	if n.Caller == 0 {
		return false
	}
	g.caller = n.Caller
	g.calls++
	g.ui.ForgetAnswer() // That message would hide the call.
	calls := g.calls
	g.ui.Loop().After(callTime, func() {
		if g.calls == calls {
			g.caller = 0
		}
	})
	return true
}

func (g *Pairing) callHint(theme *ui.Theme, d *doc.Doc) ui.Piece {
	caller := d.Person(g.caller)
	if caller == nil {
		return ui.Piece{}
	}
	return ui.Piece{Text: caller.Name + " calls you; " + g.ui.Hint(keymap.AcceptCall) + " goes there", Pen: theme.Person(caller.Color).Tag}
}

func (g *Pairing) acceptCall(p *pane.Pane) {
	if p.Doc().Person(g.caller) == nil {
		g.ui.Decline("nobody is calling")
	}
	g.jumpTo(p, g.caller)
	g.caller = 0
}

func (g *Pairing) hold(p *pane.Pane) {
	s := p.Doc().Status()
	if s.Holding && s.Unsent > 0 && (s.Role < session.Writer || s.Ended) {
		g.ui.Complain("you cannot edit this file now, so your edits stay on hold")
		return
	}
	p.Doc().Session().Hold(!s.Holding)
	if s.Holding {
		g.ui.Say("published %s", ui.Count(s.Unsent, "edit", "edits"))
	}
}
