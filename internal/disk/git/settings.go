package git

import (
	"cmp"
	"os"
	"os/user"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/disk/textfile"
)

// Settings is what git's configuration says about ignoring, and which files steer git.
// Its paths are absolute, and need not exist.
type Settings struct {
	Excludes []string // These are lists of patterns, the weakest first.
	Fold     bool     // This is core.ignoreCase.
	// Controls is every file and folder that git reads as settings or runs as a hook,
	// or would on another branch or in another repository.
	Controls []string

	autoCRLF              bool // This reports that core.autocrlf is true or "input".
	configFiles, hookDirs []string
	gitDirPrefixes        []string // These are the folders that includes name in their conditions.
}

// maxConfigFiles bounds a chain of includes.
const maxConfigFiles = 200

// optional starts a path that newer versions of git pass over if it is missing.
const optional = ":(optional)"

// entry is one line of git's configuration.
type entry struct{ file, key, value string }

// readSettings reads git's settings. If that fails, it returns git's defaults with the error.
func readSettings(r *Repo) (Settings, error) {
	entries, err := r.config()
	s := Settings{configFiles: r.usualConfigFiles(), Controls: []string{userFile("attributes"), userFile("ignore")}}
	s.Excludes = []string{userFile("ignore")}
	if r.Dir != "" {
		s.hookDirs = []string{filepath.Join(r.Common, "hooks")}
	} else if r.bare {
		s.hookDirs = []string{filepath.Join(r.Top, "hooks")}
	}
	var excludesFile, ignoreCase *entry
	for i, e := range entries {
		s.addConfigFile(e.file)
		if pattern, conditional := strings.CutPrefix(e.key, "includeif.gitdir"); conditional {
			_, pattern, _ = strings.Cut(strings.TrimSuffix(pattern, ".path"), ":")
			pattern, _, _ = strings.Cut(strings.TrimSuffix(strings.TrimSuffix(pattern, "/"), ".git"), "*")
			s.gitDirPrefixes = append(s.gitDirPrefixes, expand(filepath.Dir(e.file), pattern))
		}
		switch e.key {
		case "core.excludesfile":
			excludesFile = &entries[i]
		case "core.autocrlf":
			s.autoCRLF = !slices.Contains([]string{"false", "no", "off", "0"}, strings.ToLower(e.value))
		case "core.ignorecase":
			ignoreCase = &entries[i]
		}
	}
	var excludesErr, foldErr error
	if excludesFile != nil {
		s.Excludes, excludesErr = r.excludes(excludesFile.value)
	}
	if ignoreCase != nil {
		var fold string
		fold, foldErr = r.git("config", "--type=bool", "--get", "core.ignoreCase")
		s.Fold = fold == "true\n"
	}
	if r.Dir != "" {
		s.Excludes = append(s.Excludes, filepath.Join(r.Common, "info", "exclude"))
	}
	controlsErr := s.findControls(r, entries)
	return s, cmp.Or(err, excludesErr, foldErr, controlsErr)
}

// git runs a command with the repository's settings or, if it has none that git can read, the user's.
func (r *Repo) git(args ...string) (string, error) {
	if r.Dir == "" || r.Failure != nil {
		args = append([]string{"--git-dir=" + os.DevNull}, args...)
	}
	return run(r.workDir, "", args...)
}

// config lists the settings in force or, given "--file" and a path, those in one file.
func (r *Repo) config(options ...string) (entries []entry, err error) {
	out, err := r.git(slices.Concat([]string{"config", "--null", "--list", "--show-origin"}, options)...)
	for pair := range slices.Chunk(strings.Split(out, "\x00"), 2) {
		if len(pair) < 2 {
			break
		}
		var e entry
		e.key, e.value, _ = strings.Cut(pair[1], "\n")
		if file, inFile := strings.CutPrefix(pair[0], "file:"); inFile {
			e.file = relativeTo(r.Top, file)
		}
		entries = append(entries, e)
	}
	return entries, err
}

// excludes has git say which file a value of core.excludesFile means.
func (r *Repo) excludes(value string) (files []string, err error) {
	path, err := r.git("config", "--null", "--type=path", "--get", "core.excludesFile")
	if strings.HasPrefix(value, optional) && !textfile.StampOf(expand(r.Top, value)).Exists() {
		// Versions of git differ in what then counts, so the default list does too.
		files, err = []string{userFile("ignore"), expand(r.Top, value)}, nil
	}
	if path = strings.TrimSuffix(path, "\x00"); path != "" {
		files = append(files, relativeTo(r.Top, path))
	}
	return files, err
}

// usualConfigFiles returns those that git looks for without being told. The system's
// file is known only by its entries, or by the environment.
func (r *Repo) usualConfigFiles() []string {
	files := []string{userFile("config"), filepath.Join(homeDir(), ".gitconfig")}
	for _, variable := range []string{"GIT_CONFIG_GLOBAL", "GIT_CONFIG_SYSTEM"} {
		if path := os.Getenv(variable); path != "" && path != os.DevNull {
			files = append(files, relativeTo(r.Top, path))
		}
	}
	if r.Dir != "" {
		files = append(files, filepath.Join(r.Common, "config"), filepath.Join(r.Dir, "config.worktree"))
	}
	return files
}

// configFilesNotInForce returns those that git reads when it is run elsewhere in the
// repository, or would read if it did not fail.
func (r *Repo) configFilesNotInForce() (files []string) {
	if r.bare {
		files = append(files, filepath.Join(r.Top, "config"))
	}
	if r.Failure != nil {
		files = append(files, filepath.Join(r.Common, "config"))
	}
	if r.Dir != "" {
		files = append(files, filepath.Join(r.Common, "config.worktree"))
		workTrees, _ := os.ReadDir(filepath.Join(r.Common, "worktrees"))
		for _, other := range workTrees {
			files = append(files, filepath.Join(r.Common, "worktrees", other.Name(), "config.worktree"))
		}
	}
	return slices.DeleteFunc(files, func(path string) bool { return !textfile.StampOf(path).Regular() })
}

func (s *Settings) addConfigFile(path string) (added bool) {
	if path == "" || slices.Contains(s.configFiles, path) || len(s.configFiles) >= maxConfigFiles {
		return false
	}
	s.configFiles = append(s.configFiles, path)
	return true
}

// findControls follows every include, whatever its condition, and notes each path that
// an entry names.
func (s *Settings) findControls(r *Repo, entries []entry) (failure error) {
	for _, file := range r.configFilesNotInForce() {
		s.addConfigFile(file)
		more, _ := r.config("--file", file) // Even a part of it is of use.
		entries = slices.Concat(entries, more)
	}
	for ; len(entries) > 0; entries = entries[1:] {
		switch e := entries[0]; {
		case e.value == "" || e.key == "core.fsmonitor" && slices.Contains([]string{"true", "false"}, e.value):
		case strings.HasPrefix(e.key, "hook.") && strings.HasSuffix(e.key, ".command"):
			for word := range strings.FieldsSeq(e.value) {
				if path := expand(r.Top, word); strings.Contains(word, "/") && textfile.StampOf(path).Regular() {
					s.Controls = append(s.Controls, path)
				}
			}
		case e.key == "include.path" || strings.HasPrefix(e.key, "includeif.") && strings.HasSuffix(e.key, ".path"):
			path := expand(filepath.Dir(e.file), e.value)
			if !s.addConfigFile(path) || !textfile.StampOf(path).Regular() {
				continue
			}
			more, err := r.config("--file", path)
			if err != nil && !lasting(err) {
				failure = err
			}
			entries = slices.Concat(entries, more)
		case e.key == "core.hookspath":
			s.hookDirs = append(s.hookDirs, expand(r.Top, e.value))
		case slices.Contains([]string{"core.excludesfile", "core.attributesfile", "core.fsmonitor", "init.templatedir"}, e.key):
			s.Controls = append(s.Controls, expand(r.Top, e.value))
			if e.key == "core.excludesfile" && r.Failure != nil && e.file == filepath.Join(r.Common, "config") {
				s.Excludes = slices.Insert(s.Excludes, 0, expand(r.Top, e.value))
			}
		}
	}
	s.Controls = slices.Concat(s.Controls, s.configFiles, s.Excludes)
	for _, dir := range s.hookDirs {
		s.Controls = append(s.Controls, hooksIn(dir, r.Top)...)
	}
	return failure
}

// hookNames is from githooks(5).
var hookNames = strings.Fields(`applypatch-msg pre-applypatch post-applypatch pre-commit pre-merge-commit
	prepare-commit-msg commit-msg post-commit pre-rebase post-checkout post-merge pre-push pre-receive update
	proc-receive post-receive post-update reference-transaction push-to-checkout pre-auto-gc post-rewrite
	sendemail-validate fsmonitor-watchman p4-changelist p4-prepare-changelist p4-post-changelist p4-pre-submit
	post-index-change`)

// hooksIn names each hook, as it may be a link to a script elsewhere, and their folder,
// unless that is the whole work tree. Husky's folder "_" runs the scripts beside it.
func hooksIn(dir, top string) (paths []string) {
	for _, name := range hookNames {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil || dir == top {
			paths = append(paths, filepath.Join(dir, name))
		}
	}
	if filepath.Base(dir) == "_" && filepath.Dir(dir) != top {
		dir = filepath.Dir(dir)
	}
	if dir != top {
		paths = append(paths, dir)
	}
	return paths
}

// expand returns where a path in a setting leads, for a setting that may not be in force,
// which git will not expand for us. A relative one starts at dir.
func expand(dir, value string) string {
	value = strings.TrimPrefix(value, optional)
	name, rest, _ := strings.Cut(value, "/")
	if name == "~" {
		return relativeTo(homeDir(), rest)
	}
	if login, isHome := strings.CutPrefix(name, "~"); isHome {
		if account, err := user.Lookup(login); err == nil {
			return relativeTo(account.HomeDir, rest)
		}
	}
	return relativeTo(dir, value)
}

func homeDir() string {
	dir, _ := os.UserHomeDir()
	return cmp.Or(os.Getenv("HOME"), dir)
}

// userFile returns the path of one of the user's git files. They are in ~/.config on every system,
// unless XDG says otherwise.
func userFile(name string) string {
	return filepath.Join(cmp.Or(os.Getenv("XDG_CONFIG_HOME"), filepath.Join(homeDir(), ".config")), "git", name)
}
