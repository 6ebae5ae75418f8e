package keymap

// Action names something that the editor can do. Config files use the names.
type Action string

// The actions. Each motion also has a Selecting twin.
const (
	None Action = "none" // None unbinds a key.

	Save       Action = "save"
	SaveAs     Action = "save-as"
	InsertFile Action = "insert-file"
	Reopen     Action = "reopen"
	Clash      Action = "clash"
	Quit       Action = "quit"
	Suspend    Action = "suspend"

	OpenFile      Action = "open"
	NewFile       Action = "new-file"
	Rename        Action = "rename"
	NewFolder     Action = "new-folder"
	DeleteFile    Action = "delete-file"
	RestoreFile   Action = "restore-file"
	Tree          Action = "tree"
	CloseFile     Action = "close-file"
	SaveAll       Action = "save-all"
	NextTab       Action = "next-tab"
	PreviousTab   Action = "previous-tab"
	GoBack        Action = "go-back"
	SearchProject Action = "search-project"
	HiddenFiles   Action = "hidden-files"

	ReplaceProject Action = "replace-project"
	NextResult     Action = "next-result"
	PreviousResult Action = "previous-result"
	WholeWords     Action = "whole-words"

	Definition      Action = "definition"
	TypeDefinition  Action = "type-definition"
	Implementations Action = "implementations"
	References      Action = "references"
	Outline         Action = "outline"
	ProjectSymbols  Action = "project-symbols"
	Hover           Action = "hover"
	Signature       Action = "signature-help"
	NextProblem     Action = "next-problem"
	PreviousProblem Action = "previous-problem"
	Problems        Action = "problems"
	RenameSymbol    Action = "rename-symbol"
	CodeActions     Action = "code-actions"
	OrganizeImports Action = "organize-imports"
	Format          Action = "format"
	ServerLog       Action = "server-log"
	RestartServers  Action = "restart-servers"

	NextChange     Action = "next-change"
	PreviousChange Action = "previous-change"
	ShowChange     Action = "show-change"
	RevertChange   Action = "revert-change"
	Review         Action = "review"
	TakeBack       Action = "take-back"

	Run           Action = "run"
	StopRun       Action = "stop-run"
	SetCommand    Action = "set-command"
	Output        Action = "output"
	NextPlace     Action = "next-place"
	PreviousPlace Action = "previous-place"
	Terminal      Action = "terminal"
	ZoomPanel     Action = "zoom-panel"

	SplitRight Action = "split-right"
	SplitDown  Action = "split-down"
	NextSplit  Action = "next-split"
	GrowSplit  Action = "grow-split"
	CloseSplit Action = "close-split"

	Undo            Action = "undo"
	Redo            Action = "redo"
	Cut             Action = "cut"
	Copy            Action = "copy"
	Paste           Action = "paste"
	Newline         Action = "newline"
	Backspace       Action = "backspace"
	Delete          Action = "delete"
	DeleteWordLeft  Action = "delete-word-left"
	DeleteWordRight Action = "delete-word-right"
	CutToEnd        Action = "cut-to-end"
	Complete        Action = "complete"
	Overwrite       Action = "overwrite"
	AutoClose       Action = "auto-close"
	Filter          Action = "filter"
	RecordMacro     Action = "record-macro"
	PlayMacro       Action = "play-macro"

	Indent    Action = "indent"
	Outdent   Action = "outdent"
	Duplicate Action = "duplicate"
	LinesUp   Action = "move-lines-up"
	LinesDown Action = "move-lines-down"
	CutLines  Action = "cut-lines"
	DropLines Action = "delete-lines"
	Comment   Action = "comment"

	Find         Action = "find"
	FindNext     Action = "find-next"
	FindPrevious Action = "find-previous"
	Replace      Action = "replace"
	Regex        Action = "regex"
	GoToLine     Action = "go-to-line"
	Bracket      Action = "matching-bracket"

	People     Action = "people"
	Jump       Action = "jump"
	Follow     Action = "follow"
	Call       Action = "call"
	AcceptCall Action = "accept-call"
	Hold       Action = "hold"

	Help    Action = "help"
	Palette Action = "palette"
	Close   Action = "close"
	Wrap    Action = "wrap"
	Center  Action = "center"
	Keymap  Action = "keymap"

	CopyTrailers Action = "copy-trailers"
	SetEmail     Action = "set-email"

	Left          Action = "left"
	Right         Action = "right"
	Up            Action = "up"
	Down          Action = "down"
	WordLeft      Action = "word-left"
	WordRight     Action = "word-right"
	LineStart     Action = "line-start"
	LineEnd       Action = "line-end"
	ParagraphUp   Action = "paragraph-up"
	ParagraphDown Action = "paragraph-down"
	PageUp        Action = "page-up"
	PageDown      Action = "page-down"
	FileStart     Action = "file-start"
	FileEnd       Action = "file-end"

	SelectAll Action = "select-all"
	Mark      Action = "mark"

	CaretAbove   Action = "caret-above"
	CaretBelow   Action = "caret-below"
	CaretAtNext  Action = "caret-at-next-match"
	CaretSkip    Action = "caret-skip-match"
	CaretsAtAll  Action = "carets-at-all-matches"
	CaretsOnEach Action = "carets-on-lines"
	CaretDrop    Action = "caret-remove"
)

// Selecting returns the action that selects as far as a motion goes.
func Selecting(motion Action) Action { return "select-" + motion }

// row is an action with its keys, which are separated by ", ". The first key is
// the one that hints show, and works in a plain xterm inside tmux. The emacs
// preset adds its keys in front, taking them from other actions if need be.
type row struct {
	action            Action
	help, keys, emacs string
}

const motionGroup = "Move"

var groups = []struct {
	name string
	rows []row
}{
	{"File", []row{
		{Save, "Save", "ctrl+s", "ctrl+x ctrl+s"},
		{SaveAs, "Save as (a guest saves a copy)", "alt+s", "ctrl+x ctrl+w"},
		{InsertFile, "Paste a file from this machine", "alt+i", "ctrl+x i"},
		{Reopen, "Reopen in another encoding", "alt+u", ""},
		{Clash, "Show the next disk clash or git conflict", "alt+c", ""},
		{Quit, "Quit", "ctrl+q", "ctrl+x ctrl+c"},
		{Suspend, "Suspend to the shell; a host saves all", "alt+z", "ctrl+z"},
	}},
	{"Project", []row{
		{OpenFile, "Open a file", "ctrl+o", "ctrl+x ctrl+f"},
		{SearchProject, "Search the project", "alt+g, ctrl+shift+f", "ctrl+x g"},
		{NextResult, "Go to the next project search result", "alt+shift+j", ""},
		{PreviousResult, "Go to the previous project search result", "alt+shift+k", ""},
		{WholeWords, "Toggle whole words in project search", "alt+shift+o", ""},
		{ReplaceProject, "Replace across the project", "alt+shift+w", "ctrl+x %"},
		{HiddenFiles, "Show the files that guests cannot see", "alt+shift+h", ""},
		{Tree, "Go to the file tree, or hide it", "ctrl+b", "ctrl+x t"},
		{NewFile, "New file", "ctrl+t", ""},
		{NewFolder, "New folder", "alt+shift+m", ""},
		{Rename, "Rename or move this file", "alt+shift+r", ""},
		{DeleteFile, "Delete this file", "alt+shift+q", ""},
		{RestoreFile, "Bring back a deleted file", "alt+shift+u", ""},
		{SaveAll, "Save all files", "alt+shift+s", "ctrl+x s"},
		{CloseFile, "Close this file", "alt+q", ""},
		{NextTab, "Next tab", "alt+.", "ctrl+x right"},
		{PreviousTab, "Previous tab", "alt+,", "ctrl+x left"},
		{GoBack, "Go back to where you jumped from", "alt+-", ""},
	}},
	{"Split", []row{
		{SplitRight, "Split side by side", "alt+v", "ctrl+x 3"},
		{SplitDown, "Split one above the other", "alt+h", "ctrl+x 2"},
		{NextSplit, "Go to the next split", "alt+o", "ctrl+x o"},
		{GrowSplit, "Make this split larger", "alt+=", ""},
		{CloseSplit, "Close this split", "alt+0", "ctrl+x 0"},
	}},
	{"Pair", []row{
		{People, "Show people, invites and join requests", "f2", ""},
		{Jump, "Jump to the next person", "alt+j", ""},
		{Follow, "Follow the next person", "f4", ""},
		{Call, "Call everyone to my caret", "f5", ""},
		{AcceptCall, "Go to the person who called", "f6", ""},
		{Hold, "Hold back my edits, or publish them", "f7", ""},
	}},
	{"Run", []row{
		{Run, "Save all, and run the host's command", "f9", ""},
		{StopRun, "Stop the run", "shift+f9", ""},
		{SetCommand, "Set the command to run", "ctrl+f9", ""},
		{Output, "Show the run's output, or close it", "alt+9", ""},
		{NextPlace, "Go to the next location in the output", "f10, alt+'", ""},
		{PreviousPlace, "Go to the previous location in the output", `shift+f10, alt+"`, ""},
		{Terminal, "Go to the shared terminal, or back", "f8", ""},
		{ZoomPanel, "Enlarge or shrink the panel", "shift+f8", ""},
	}},
	{"Code", []row{
		{Definition, "Go to the definition", "f12", ""},
		{TypeDefinition, "Go to the type's definition", "alt+shift+t", ""},
		{Implementations, "List the implementations", "ctrl+f12", ""},
		{References, "List the references", "shift+f12", ""},
		{Outline, "List this file's symbols", "alt+@", ""},
		{ProjectSymbols, "Search the project's symbols", "alt+#", ""},
		{Hover, "Describe what is at the caret", "alt+?", ""},
		{Signature, "Show the call's parameters", "alt+shift+a", ""},
		{NextProblem, "Go to the next problem", "alt+;", "ctrl+x ]"},
		{PreviousProblem, "Go to the previous problem", "alt+:", "ctrl+x ["},
		{Problems, "List the project's problems", "alt+!", ""},
		{RenameSymbol, "Rename the symbol everywhere", "shift+f6", ""},
		{CodeActions, "List quick fixes and refactorings", "alt+shift+c", ""},
		{OrganizeImports, "Organise the imports", "alt+shift+i", ""},
		{Format, "Format this file", "alt+shift+f", ""},
		{ServerLog, "Show the language servers and their log", "alt+shift+l", ""},
		{RestartServers, "Restart the language servers", "shift+f5", ""},
	}},
	{"Changes", []row{
		{NextChange, "Go to the next change", "alt+>", "ctrl+x >"},
		{PreviousChange, "Go to the previous change", "alt+<", "ctrl+x <"},
		{ShowChange, "Show the old lines of this change", "alt+shift+d", ""},
		{RevertChange, "Revert this change, or the selected lines", "alt+*", ""},
		{Review, "Review the changes to all files", "alt+shift+g", ""},
		{TakeBack, "Take back one person's changes", "alt+shift+b", ""},
		{CopyTrailers, "Copy Co-authored-by lines, or add them", "alt+shift+y", ""},
		{SetEmail, "Set my email address for Co-authored-by", "alt+shift+e", ""},
	}},
	{"Edit", []row{
		{Undo, "Undo my last edit", "ctrl+z", "ctrl+_, ctrl+/, ctrl+x u"},
		{Redo, "Redo", "ctrl+y", "alt+_"},
		{Cut, "Cut the selection or line", "ctrl+x", "ctrl+w"},
		{Copy, "Copy the selection or line", "ctrl+c", "alt+w"},
		{Paste, "Paste", "ctrl+v", "ctrl+y"},
		{Newline, "New line", "enter, ctrl+j, shift+enter", ""},
		{Backspace, "Delete to the left", "backspace, ctrl+h, shift+backspace", ""},
		{Delete, "Delete to the right", "delete", "ctrl+d"},
		{DeleteWordLeft, "Delete the word to the left", "ctrl+w, alt+backspace, ctrl+backspace", "alt+backspace"},
		{DeleteWordRight, "Delete the word to the right", "alt+d, ctrl+delete", ""},
		{CutToEnd, "Cut to the end of the line", "alt+e", "ctrl+k"},
		{Complete, "Complete the word; repeat for the next", "ctrl+space", "alt+/"},
		{Overwrite, "Toggle overwrite mode", "insert", ""},
		{AutoClose, "Toggle closing of brackets and quotes", "alt+(", ""},
		{Filter, "Filter through a command, such as sort", "alt+t", ""},
		{RecordMacro, "Record a macro, or stop", "ctrl+u", "ctrl+x ("},
		{PlayMacro, "Play the macro", "alt+y", "ctrl+x e"},
	}},
	{"Lines", []row{
		{Indent, "Indent", "tab", ""},
		{Outdent, "Outdent", "shift+tab", ""},
		{Duplicate, "Duplicate lines", "ctrl+d", "ctrl+x d"},
		{LinesUp, "Move lines up", "alt+up", ""},
		{LinesDown, "Move lines down", "alt+down", ""},
		{CutLines, "Cut lines; repeat to add more", "ctrl+k", "ctrl+x k"},
		{DropLines, "Delete lines", "alt+k", ""},
		{Comment, "Comment or uncomment lines", "alt+/, ctrl+_, ctrl+/", "alt+;"},
	}},
	{"Carets", []row{
		{CaretAbove, "Add a caret above", "alt+shift+up, ctrl+alt+up", ""},
		{CaretBelow, "Add a caret below", "alt+shift+down, ctrl+alt+down", ""},
		{CaretAtNext, "Add a caret at the next match", "ctrl+e", "ctrl+x n"},
		{CaretSkip, "Move the last caret to the next match", "alt+x", "ctrl+x x"},
		{CaretsAtAll, "Put a caret at every match", "alt+a", ""},
		{CaretsOnEach, "Put a caret on each selected line", "alt+l", ""},
		{CaretDrop, "Remove the last caret", "alt+p", ""},
	}},
	{"Find", []row{
		{Find, "Find", "ctrl+f", "ctrl+s"},
		{FindNext, "Find the next match", "ctrl+n, f3", "f3"},
		{FindPrevious, "Find the previous match", "alt+n, shift+f3", "ctrl+r"},
		{Replace, "Replace", "ctrl+r", "alt+%"},
		{Regex, "Toggle regular expressions", "alt+r", ""},
		{GoToLine, "Go to line", "ctrl+g", "alt+g"},
		{Bracket, "Jump to the matching bracket", "ctrl+]", ""},
	}},
	{"View", []row{
		{Help, "Help", "f1", ""},
		{Palette, "Command palette", "ctrl+p", "alt+x"},
		{Close, "Close, cancel or deselect", "esc", "ctrl+g"},
		{Wrap, "Toggle soft wrap", "alt+w", "ctrl+x w"},
		{Center, "Centre the view on the caret", "ctrl+l", ""},
		{Keymap, "Choose the keymap: default, emacs or vim", "alt+shift+v", ""},
	}},
	{motionGroup, []row{
		{Left, "Left", "left", "ctrl+b"},
		{Right, "Right", "right", "ctrl+f"},
		{Up, "Up", "up", "ctrl+p"},
		{Down, "Down", "down", "ctrl+n"},
		{WordLeft, "Word left", "ctrl+left, alt+left, alt+b", "alt+b"},
		{WordRight, "Word right", "ctrl+right, alt+right, alt+f", "alt+f"},
		{LineStart, "First non-blank, then line start", "home", "ctrl+a"},
		{LineEnd, "Line end", "end", "ctrl+e"},
		{ParagraphUp, "Paragraph up", "alt+pgup, alt+{", "alt+{"},
		{ParagraphDown, "Paragraph down", "alt+pgdown, alt+}", "alt+}"},
		{PageUp, "Page up", "pgup", "alt+v"},
		{PageDown, "Page down", "pgdown", "ctrl+v"},
		{FileStart, "File start", "ctrl+home, ctrl+up, ctrl+pgup", "alt+<"},
		{FileEnd, "File end", "ctrl+end, ctrl+down, ctrl+pgdown", "alt+>"},
	}},
	{"Select", []row{
		{SelectAll, "Select all", "ctrl+a", "ctrl+x h"},
		{Mark, "Select by moving, without Shift", "alt+m", "ctrl+space"},
	}},
}
