package server

import (
	"cmp"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/disk/config"
	"tted/internal/disk/folder"
)

// language is how the files of one language are served.
type language struct {
	name       string
	extensions []string
	commands   [][]string // The first that is installed is the server.
	install    string     // This is a command or an address that gets the first.
	roots      []string
	watched    []string // Files with these names or extensions matter to the server, as do the roots and its own extensions.
	formatter  []string
	options    map[string]any
	settings   map[string]any
}

func usualLanguages() []*language {
	words := strings.Fields
	return []*language{
		{
			name: "go", extensions: words(".go"), commands: [][]string{{"gopls"}},
			install: "go install golang.org/x/tools/gopls@latest", roots: words("go.work go.mod"), watched: words("go.sum"),
		},
		{
			name: "python", extensions: words(".py .pyi"), commands: [][]string{{"pylsp"}, words("pyright-langserver --stdio")},
			install: "pipx install 'python-lsp-server[all]'", roots: words("pyproject.toml setup.py setup.cfg pyrightconfig.json"),
		},
		{
			name: "c", extensions: words(".c .h .cc .cpp .cxx .hh .hpp .hxx"),
			// Without the last flag, clangd completes from the file's words until it has read the headers.
			commands: [][]string{words("clangd --log=error --completion-parse=always")},
			install:  "your system's package of clangd", roots: words("compile_commands.json compile_flags.txt .clangd"),
			watched: words(".inc .inl .def .ipp .tcc .tpp"), // clangd registers for no files.
		},
		{
			name: "rust", extensions: words(".rs"), commands: [][]string{{"rust-analyzer"}},
			install: "rustup component add rust-analyzer", roots: words("Cargo.lock Cargo.toml"),
		},
		{
			name: "typescript", extensions: words(".ts .tsx .mts .cts .js .jsx .mjs .cjs"), commands: [][]string{words("typescript-language-server --stdio")},
			install: "npm install -g typescript-language-server typescript", roots: words("tsconfig.json jsconfig.json package.json"),
		},
		{name: "shell", extensions: words(".sh .bash"), commands: [][]string{words("bash-language-server start")}, install: "npm install -g bash-language-server"},
		{
			name: "lua", extensions: words(".lua"), commands: [][]string{{"lua-language-server"}},
			install: "your system's package of lua-language-server", roots: words(".luarc.json .luarc.jsonc"),
		},
	}
}

// languagesWith applies the user's settings to the usual languages. Theirs come first, and
// so win an extension that two languages have.
func languagesWith(settings map[string]config.Language) []*language {
	all := usualLanguages()
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		set, l := settings[name], &language{name: name}
		if i := slices.IndexFunc(all, func(l *language) bool { return l.name == name }); i >= 0 {
			l = all[i]
			all = slices.Delete(all, i, i+1)
		}
		if set.Extensions != nil {
			l.extensions = set.Extensions
		}
		if set.Roots != nil {
			l.roots = set.Roots
		}
		if set.Server != nil {
			l.commands, l.install = nil, ""
		}
		if len(set.Server) > 0 {
			l.commands = [][]string{set.Server}
		}
		l.formatter, l.options, l.settings = set.Formatter, set.Options, set.Settings
		all = slices.Insert(all, 0, l)
	}
	return all
}

// languageOf returns nil for a file of no known language.
func languageOf(all []*language, path string) *language {
	for _, l := range all {
		if slices.Contains(l.extensions, filepath.Ext(path)) {
			return l
		}
	}
	return nil
}

// languageIDs has the protocol's names for the files whose language's name is not that.
var languageIDs = map[string]string{
	".cc": "cpp", ".cpp": "cpp", ".cxx": "cpp", ".hh": "cpp", ".hpp": "cpp", ".hxx": "cpp",
	".js": "javascript", ".mjs": "javascript", ".cjs": "javascript", ".jsx": "javascriptreact", ".tsx": "typescriptreact",
	".sh": "shellscript", ".bash": "shellscript",
}

func (l *language) idOf(path string) string { return cmp.Or(languageIDs[filepath.Ext(path)], l.name) }

// watches reports whether a change to a file on disk matters to the server.
func (l *language) watches(path string) bool {
	name, extension := filepath.Base(path), filepath.Ext(path)
	return slices.Contains(l.extensions, extension) || slices.Contains(l.roots, name) ||
		slices.Contains(l.watched, name) || slices.Contains(l.watched, extension)
}

// command returns the server's command line. LookPath refuses a program that it finds by a
// relative folder on the PATH, so the project cannot supply one.
func (l *language) command() (args []string, installed bool) {
	for _, args := range l.commands {
		if _, err := exec.LookPath(args[0]); err == nil {
			return args, true
		}
	}
	return l.commands[0], false
}

// rootOf returns the folder that a file's server starts in. That is the nearest one with the
// strongest of the language's roots, or else dir. If a whole folder is shared, it is never above that.
func (l *language) rootOf(abs, dir string, whole bool) string {
	for _, name := range l.roots {
		for at := filepath.Dir(abs); at != filepath.Dir(at); at = filepath.Dir(at) {
			if _, err := os.Lstat(filepath.Join(at, name)); err == nil && (whole || mayBeRoot(at)) {
				return at
			}
			if whole && at == dir {
				break
			}
		}
	}
	if whole {
		return dir
	}
	return filepath.Dir(abs)
}

// mayBeRoot refuses a home folder, and one such as /tmp, in which anyone can leave a file.
func mayBeRoot(dir string) bool {
	info, err := os.Stat(dir)
	return err == nil && info.Mode()&os.ModeSticky == 0 && !folder.TooWide(dir)
}
