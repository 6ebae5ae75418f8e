package gitrepo

import (
	"cmp"
	"iter"
	"os"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"tted/internal/folder/ignore"
)

// An include deeper than git allows, or past a number that no real settings reach, is not read.
const (
	maxDepth    = 10
	maxIncludes = 1000
)

// config is one reading of git's settings. The last value of a key wins.
type config struct {
	files    Files
	repo     Repo
	values   map[string]string
	includes int

	// A condition on the remotes needs them all, and so a second reading.
	remotes                    []string
	wantsRemotes, knowsRemotes bool
}

func (c *config) readAll() error {
	c.values = map[string]string{}
	var paths []string
	if !truth(os.Getenv("GIT_CONFIG_NOSYSTEM")) {
		paths = append(paths, cmp.Or(os.Getenv("GIT_CONFIG_SYSTEM"), "/etc/gitconfig"))
	}
	if global, set := os.LookupEnv("GIT_CONFIG_GLOBAL"); set {
		paths = append(paths, global)
	} else {
		paths = append(paths, userFile("config"), filepath.Join(homeDir(), ".gitconfig"))
	}
	if c.repo.Dir != "" {
		paths = append(paths, filepath.Join(c.repo.Common, "config"))
	}
	for _, path := range paths {
		if err := c.read(path, 0); err != nil {
			return err
		}
	}
	if c.repo.Dir != "" && truth(c.values["extensions.worktreeconfig"]) {
		if err := c.read(filepath.Join(c.repo.Dir, "config.worktree"), 0); err != nil {
			return err
		}
	}
	count, _ := strconv.Atoi(os.Getenv("GIT_CONFIG_COUNT"))
	for i := range min(count, maxIncludes) {
		c.values[strings.ToLower(os.Getenv("GIT_CONFIG_KEY_"+strconv.Itoa(i)))] = os.Getenv("GIT_CONFIG_VALUE_" + strconv.Itoa(i))
	}
	return nil
}

func (c *config) read(path string, depth int) error {
	text, err := c.files.Text(path)
	if err != nil && depth == 0 && c.repo.Dir != filepath.Dir(path) {
		return nil //nolint:nilerr // git too goes on without settings that are closed to the user
	}
	for key, value := range parse(text) {
		c.values[key] = value
		if strings.HasPrefix(key, "remote.") && strings.HasSuffix(key, ".url") && !c.knowsRemotes {
			c.remotes = append(c.remotes, value)
		}
		name, isPath := strings.CutSuffix(key, ".path")
		condition, conditional := strings.CutPrefix(name, "includeif.")
		if isPath && depth < maxDepth && c.includes < maxIncludes && (name == "include" || conditional && c.holds(condition, path)) {
			c.includes++
			err = cmp.Or(err, c.read(from(filepath.Dir(path), expand(value)), depth+1))
		}
	}
	return err
}

// holds decides the condition of an includeIf in a file.
func (c *config) holds(condition, file string) bool {
	kind, glob, _ := strings.Cut(condition, ":")
	if strings.HasSuffix(glob, "/") {
		glob += "**"
	}
	switch {
	case c.repo.Dir == "":
		return false
	case kind == "onbranch":
		branch, on := strings.CutPrefix(c.files.line(filepath.Join(c.repo.Dir, "HEAD")), "ref: refs/heads/")
		return on && ignore.Glob(glob, branch, false)
	case kind == "hasconfig":
		glob, ok := strings.CutPrefix(condition, "hasconfig:remote.*.url:")
		c.wantsRemotes = true
		return ok && c.knowsRemotes && slices.ContainsFunc(c.remotes, func(url string) bool { return ignore.Glob(glob, url, false) })
	case kind != "gitdir" && kind != "gitdir/i":
		return false
	case strings.HasPrefix(glob, "~/"):
		glob = filepath.ToSlash(resolved(homeDir())) + glob[1:]
	case strings.HasPrefix(glob, "./"):
		glob = filepath.ToSlash(filepath.Dir(resolved(file))) + glob[1:]
	case !filepath.IsAbs(glob):
		glob = "**/" + glob
	}
	return ignore.Glob(glob, filepath.ToSlash(c.repo.Dir), kind == "gitdir/i")
}

func resolved(path string) string {
	target, _ := filepath.EvalSymlinks(path)
	return cmp.Or(target, path)
}

// expand replaces "~" or "~user" at the start of a path.
func expand(path string) string {
	first, rest, _ := strings.Cut(path, "/")
	if first == "~" {
		return filepath.Join(homeDir(), rest)
	}
	if name, ok := strings.CutPrefix(first, "~"); ok {
		if u, err := user.Lookup(name); err == nil {
			return filepath.Join(u.HomeDir, rest)
		}
	}
	return path
}

func truth(value string) bool {
	n, _ := strconv.Atoi(value)
	return n != 0 || slices.Contains([]string{"true", "yes", "on"}, strings.ToLower(value))
}

// parse yields each "section.key" or "section.Subsection.key" with its value, as
// git-config(1) gives the syntax. It passes over what is malformed.
func parse(text string) iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		section := ""
		text := strings.ReplaceAll(strings.TrimPrefix(text, "\uFEFF"), "\r\n", "\n") + "\n"
		for {
			if text = strings.TrimLeft(text, " \t\r\n"); text == "" {
				return
			}
			if text[0] == '[' {
				section, text = header(text[1:])
				continue
			}
			end := strings.IndexAny(text, " \t=#;\n")
			key, value := strings.ToLower(text[:end]), "true"
			if text = strings.TrimLeft(text[end:], " \t"); text[0] == '=' {
				value, text = valueOf(text[1:])
			} else {
				_, text, _ = strings.Cut(text, "\n")
			}
			if key != "" && !yield(section+"."+key, value) {
				return
			}
		}
	}
}

// header reads a section's name, after its "[". The text ends in a line break.
func header(text string) (section, rest string) {
	end := strings.IndexAny(text, "]\"\n")
	name := []byte(strings.ToLower(strings.TrimSpace(text[:end])))
	if text[end] == '"' {
		name = append(name, '.')
		for end++; text[end] != '"' && text[end] != '\n'; end++ {
			if text[end] == '\\' && text[end+1] != '\n' {
				end++
			}
			name = append(name, text[end])
		}
	}
	return string(name), strings.TrimLeft(text[end:], "\"]")
}

// valueOf reads a value, after its "=".
func valueOf(text string) (value, rest string) {
	var out []byte
	kept, quoted := 0, false // kept leaves out the spaces at the end
	for ; text != "" && text[0] != '\n' && (quoted || text[0] != '#' && text[0] != ';'); text = text[1:] {
		switch b := text[0]; {
		case !quoted && (b == ' ' || b == '\t'):
			if len(out) > 0 {
				out = append(out, b)
			}
			continue
		case b == '"':
			quoted = !quoted
		case b != '\\':
			out = append(out, b)
		default:
			text = text[1:]
			if at := strings.IndexByte(`ntb"\`, text[0]); at >= 0 {
				out = append(out, "\n\t\b\"\\"[at])
			}
		}
		kept = len(out)
	}
	_, rest, _ = strings.Cut(text, "\n")
	return string(out[:kept]), rest
}
