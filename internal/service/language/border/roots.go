package border

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"tted/internal/disk/folder"
)

// Root is a folder that holds a toolchain or dependencies.
type Root struct {
	Name string // Guests see this in place of Dir. No two roots have the same one.
	Dir  string // It is absolute, with links followed.
}

// Roots finds the usual ones on this machine, and those that package managers make in a project's folder.
// It leaves out any that holds the project, whose hidden files must stay hidden.
func Roots(project string) (roots []Root) {
	counts := map[string]int{}
	for _, c := range candidates(project) {
		dir, err := filepath.EvalSymlinks(c.Dir)
		if err != nil || !filepath.IsAbs(dir) || folder.TooWide(dir) || slices.ContainsFunc(roots, func(r Root) bool { return r.Dir == dir }) {
			continue
		}
		if _, holdsProject := folder.Base(dir).Within(project); holdsProject || dir == project {
			continue
		}
		counts[c.Name]++
		if n := counts[c.Name]; n > 1 {
			c.Name = fmt.Sprintf("%s-%d", c.Name, n)
		}
		roots = append(roots, Root{c.Name, dir})
	}
	return roots
}

func candidates(project string) (found []Root) {
	add := func(name, base string, patterns ...string) {
		if !filepath.IsAbs(base) {
			return
		}
		for _, pattern := range patterns {
			dirs, _ := filepath.Glob(filepath.Join(base, pattern)) // A folder with an odd name has no roots.
			for _, dir := range dirs {
				// A link in the project, which a repository can bring, must not make any folder a root.
				if target, _ := filepath.EvalSymlinks(dir); base != project || target == dir {
					found = append(found, Root{name, dir})
				}
			}
		}
	}
	home, _ := os.UserHomeDir() // With no home, its patterns are relative, and are skipped.
	goRoot, goModules := goFolders()
	add("go", goRoot, ".")
	add("go-modules", goModules, ".")
	add("crates", cmp.Or(os.Getenv("CARGO_HOME"), filepath.Join(home, ".cargo")), "registry/src", "git/checkouts")
	add("rust", cmp.Or(os.Getenv("RUSTUP_HOME"), filepath.Join(home, ".rustup")), "toolchains/*/lib/rustlib/src")
	add("node_modules", project, "node_modules")
	add("python", project, ".venv/lib/python3*", "venv/lib/python3*")
	prefixes := []string{
		"/usr", "/usr/local", "/opt/homebrew", filepath.Join(home, ".local"), os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX"),
		filepath.Dir(filepath.Dir(program("python3"))),
	}
	for _, prefix := range prefixes {
		add("include", prefix, "include", "lib/gcc/*/*/include", "lib/llvm-*/lib/clang/*/include", "lib/clang/*/include")
		add("python", prefix, "lib/python3*")
		add("node_modules", prefix, "lib/node_modules")
	}
	add("include", "/Library/Developer/CommandLineTools", "SDKs/*.sdk/usr/include")
	// These servers keep the declarations of the standard library beside themselves.
	for _, server := range []string{"typescript-language-server", "pyright-langserver"} {
		const modules = string(filepath.Separator) + "node_modules"
		if before, _, installed := strings.Cut(program(server), modules); installed {
			add("node_modules", before+modules, ".")
		}
	}
	return found
}

// program returns the file of a program on the PATH, or nothing.
func program(name string) string {
	path, err := exec.LookPath(name)
	if err != nil {
		return ""
	}
	target, _ := filepath.EvalSymlinks(path) // It is empty after an error.
	return target
}

// goFolders asks the go command, away from the project so that nothing in that has a say.
func goFolders() (root, modules string) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, "go", "env", "GOROOT", "GOMODCACHE")
	cmd.Dir = string(filepath.Separator)
	out, err := cmd.Output()
	if err != nil {
		return "", ""
	}
	root, modules, _ = strings.Cut(string(out), "\n")
	return strings.TrimSpace(root), strings.TrimSpace(modules)
}
