package editor

import (
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/carets"
	"tted/editor/internal/feature/changes"
	"tted/editor/internal/feature/complete"
	"tted/editor/internal/feature/conflicts"
	"tted/editor/internal/feature/diagnostics"
	"tted/editor/internal/feature/editcmd"
	"tted/editor/internal/feature/files"
	"tted/editor/internal/feature/filter"
	"tted/editor/internal/feature/find"
	"tted/editor/internal/feature/grep"
	"tted/editor/internal/feature/gutter"
	"tted/editor/internal/feature/help"
	"tted/editor/internal/feature/hover"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/feature/macro"
	"tted/editor/internal/feature/people"
	"tted/editor/internal/feature/picker"
	"tted/editor/internal/feature/refactor"
	"tted/editor/internal/feature/restore"
	"tted/editor/internal/feature/review"
	"tted/editor/internal/feature/runner"
	"tted/editor/internal/feature/servers"
	"tted/editor/internal/feature/symbols"
	"tted/editor/internal/feature/trailers"
	"tted/editor/internal/feature/tree"
	"tted/editor/internal/feature/vim"
	"tted/editor/internal/feature/windows"
)

// features lists everything that the editor can do. Hooks are called in this order,
// and where two gutters share a column the earlier one wins.
var features = []func(*feature.Editor){
	people.Register,
	find.Register,
	filter.Register,
	editcmd.Register,
	files.Register,
	conflicts.Register,
	carets.Register,
	windows.Register,
	tree.Register,
	restore.Register,
	picker.Register,
	grep.Register,
	runner.Register,
	macro.Register,
	help.Register,
	trailers.Register,
	registerLanguage,
	changes.Register,
	review.Register,
	gutter.Register,
	vim.Register,
}

// registerLanguage adds the features that share one client of the host's language service.
func registerLanguage(e *feature.Editor) {
	client := language.NewClient(e)
	e.Hooks.Start.Add(client.Watch)
	complete.Register(e, client)
	refactor.Register(e, client)
	problems := diagnostics.Register(e, client)
	hover.Register(e, client, problems.OnCaretLine)
	symbols.Register(e, client)
	servers.Register(e, client)
}
