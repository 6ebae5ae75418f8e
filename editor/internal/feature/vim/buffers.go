package vim

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/quota"
	"tted/editor/internal/text/vim/ex"
	"tted/editor/internal/ui"
	"tted/internal/session"
)

// listPaths has the workspace keep the list of paths, if the user's quota has room for it.
func listPaths(e *feature.Editor) error {
	const pathBytes = 192 // The picker and the tree count the same.
	err := e.UI.Loop().Quota().Hold(quota.Paths, e.Workspace.Project().Files*pathBytes)
	if err == nil {
		e.Workspace.List()
	}
	return err
}

// visit opens a file by its path.
func (m *modes) visit(name string) {
	e := m.editor
	name = path.Clean(name)
	if name == e.Navigator.Pane().Doc().Name() || !e.Navigator.HasProject() {
		return
	}
	e.Navigator.Visit(name, func(p *pane.Pane) {
		if p.Text().Len() == 0 && listPaths(e) == nil {
			m.maybeNew = p.Doc()
		}
	})
}

// announceNewFile says that the empty file that :e has opened is new, once the list of paths is in and lacks it.
func (m *modes) announceNewFile() {
	e, d := m.editor, m.maybeNew
	if d == nil || e.Workspace.Project().Listing == 0 {
		return
	}
	m.maybeNew = nil
	project := e.Workspace.Project()
	if d != e.Navigator.Pane().Doc() || slices.Contains(project.Paths, d.Status().Path) {
		return
	}
	if _, shared := session.HostPath(e.Workspace, d.Session()); shared && project.Name != "" && project.Trouble == "" {
		e.UI.Say("%s is a new file; :w creates it", d.Name())
	} else {
		e.UI.Say("%s is new or empty", d.Name()) // The list would not have it in either case.
	}
}

func (m *modes) goToTab(number int) {
	e := m.editor
	if docs := e.Tabs.Docs(); number <= len(docs) {
		e.Navigator.Show(docs[number-1])
	} else {
		e.UI.Decline("there is no tab %d", number)
	}
}

// goToBuffer is :b. A whole path wins over a whole name, and that over a part of a path.
func (m *modes) goToBuffer(c ex.Buffer) {
	if c.Number > 0 {
		m.goToTab(c.Number)
		return
	}
	e := m.editor
	for _, matches := range []func(name string) bool{
		func(name string) bool { return name == c.Name },
		func(name string) bool { return path.Base(name) == c.Name },
		func(name string) bool { return strings.Contains(name, c.Name) },
	} {
		found := slices.DeleteFunc(slices.Clone(e.Tabs.Docs()), func(d *doc.Doc) bool { return !matches(d.Name()) })
		switch {
		case len(found) == 1:
			e.Navigator.Show(found[0])
			return
		case len(found) > 1:
			e.UI.Complain("%d open files match %s; :ls lists them", len(found), c.Name)
			return
		}
	}
	e.UI.Complain("no open file matches %s; :ls lists them, and :e opens another", c.Name)
}

// goToAlternate goes to the file that the user was in before this one, and opens it again if need be.
func (m *modes) goToAlternate() {
	e := m.editor
	recent := e.Tabs.Recent()
	if len(recent) == 0 || recent[0] == e.Navigator.Pane().Doc().Status().Path {
		e.UI.Decline("you have been in no other file")
		return
	}
	m.visit(recent[0])
}

// listBuffers is :ls, as a menu that goes to the chosen file.
func (m *modes) listBuffers() {
	e := m.editor
	e.UI.Open(&ui.Menu{Title: "Open files", Filtered: true, Items: func() (items []ui.Item) {
		for i, d := range e.Tabs.Docs() {
			label := fmt.Sprintf("%d %s%s", i+1, d.Name(), ui.When(d.Status().Modified, " [+]"))
			detail := ui.When(d == e.Navigator.Pane().Doc(), "current")
			items = append(items, ui.Item{ID: d.Name(), Label: label, Detail: detail, Do: func() { e.Navigator.Show(d) }})
		}
		return items
	}})
}
