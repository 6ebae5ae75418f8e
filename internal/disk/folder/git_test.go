//go:build unix

package folder

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tted/internal/testkit"
)

// gitList is the files on disk that git tracks or would add.
func gitList(t *testing.T, dir string) []string {
	paths := strings.Split(testkit.Git(t, dir, "ls-files", "-z", "--cached", "--others", "--exclude-standard"), "\x00")
	paths = slices.DeleteFunc(paths, func(path string) bool { return !exists(filepath.Join(dir, path)) || isDir(filepath.Join(dir, path)) })
	return slices.Compact(slices.Sorted(slices.Values(paths)))
}

func missingFrom(have, want []string) []string {
	return slices.DeleteFunc(slices.Clone(want), func(path string) bool { _, found := slices.BinarySearch(have, path); return found })
}

func agrees(t *testing.T, dir string) []string {
	t.Helper()
	want, got := gitList(t, dir), testkit.Must(testkit.Must(Open(dir)).List(t.Context()))
	if !slices.Equal(got, want) {
		t.Errorf("only git lists %q; only tted lists %q", missingFrom(got, want), missingFrom(want, got))
	}
	return want
}

func pick(r *rand.Rand, from ...string) string { return from[r.IntN(len(from))] }

func randomRules(r *rand.Rand) string {
	text := pick(r, "", "", "", "\uFEFF")
	for range r.IntN(6) {
		var names []string
		for range 1 + r.IntN(5)/2 {
			name := pick(r, "a", "b", "ab", "A", "*", "*", "**", "**", "***", "?", "*.o", "a*", "*b*", "?b", "a.?", "*a**", "??",
				"[ab]", "[!a]", "[^a-b]*", "[]a]", "[a-]", "[b-a]", `[\]]`, "[[:lower:]].o", "[[:punct:]]*", "[[:no:]]", "[a", "[[:a]",
				`\#a`, "#a", `\!a`, `a\ `, "a b", `\*`, `a\`, "é", "a[/]b", `\a`)
			names = append(names, name)
		}
		text += pick(r, "", "", "!") + pick(r, "", "", "", "/") + strings.Join(names, "/") + pick(r, "", "", "", "/", " ", "/  ") + pick(r, "\n", "\n", "\r\n")
	}
	return strings.TrimSuffix(text, pick(r, "", "\n"))
}

func randomTree(r *rand.Rand, dir string, depth int) (files []string) {
	names := []string{"a", "b", "ab", "a.o", "b.o", "a b", "a ", "#a", "!a", "]", "*", "-", "é", "Ab.O"}
	for _, i := range r.Perm(len(names))[:7] {
		if depth > 0 && r.IntN(2) == 0 {
			files = append(files, randomTree(r, dir+names[i]+"/", depth-1)...)
		} else {
			files = append(files, dir+names[i])
		}
	}
	if r.IntN(3) == 0 {
		files = append(files, dir+".gitignore="+randomRules(r))
	}
	return files
}

// TTED_SEEDS sets how many trees are tried.
func TestAgreesWithGit(t *testing.T) {
	seeds, _ := strconv.Atoi(os.Getenv("TTED_SEEDS"))
	for seed := range max(seeds, 16) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(uint64(seed), 1))
			files := append(randomTree(r, "", 2), randomTree(r, "sub/", 2)...)
			dir := tree(t, files...)
			testkit.Git(t, dir, "init", "-q", "--template=", "--object-format="+pick(r, "sha1", "sha256"))
			testkit.Git(t, dir, "config", "core.ignoreCase", pick(r, "false", "false", "true"))
			put(dir, ".git/info/exclude="+randomRules(r), ".gitignore="+randomRules(r))
			put(os.Getenv("HOME"), ".config/git/ignore="+randomRules(r))
			var tracked []string
			for _, i := range r.Perm(len(files))[:len(files)/8] {
				name, _, _ := strings.Cut(files[i], "=")
				tracked = append(tracked, name)
			}
			testkit.Git(t, dir, append([]string{"--literal-pathspecs", "add", pick(r, "-f", "-fN"), "--"}, tracked...)...)
			testkit.Git(t, dir, "update-index", pick(r, "--index-version=4", "--split-index", "--no-split-index"))
			testkit.Git(t, dir, "update-index", "--force-remove", "--", tracked[0])

			want, f := agrees(t, dir), testkit.Must(Open(dir))
			for _, file := range files {
				path, _, _ := strings.Cut(file, "=")
				if _, err := f.Resolve(path); (err == nil) != slices.Contains(want, path) {
					t.Errorf("%q resolves with %v, unlike the list", path, err)
				}
			}
			if slices.ContainsFunc(want, func(path string) bool { return strings.HasPrefix(path, "sub/") && !slices.Contains(tracked, path) }) {
				agrees(t, filepath.Join(dir, "sub"))
			}
		})
	}
}

func TestTheGlobalListIsFoundAsGitFindsIt(t *testing.T) {
	const other = "[core]\nexcludesFile = ~/other\n"
	for name, config := range map[string]string{
		"default":    "",
		"none":       "[core]\nexcludesfile =\n",
		"spelling":   "; x\n[CORE] ExcludesFile = \"~/ot\"h\\\ner  # x\r\n[core \"x\"]\nexcludesFile = y",
		"relative":   "[core]\nexcludesFile = list\n",
		"include":    "[include]\npath = more\n",
		"overruled":  "[include]\npath = ~/more\n[core]\nexcludesFile = list\n",
		"gitdir":     "[includeIf \"gitdir:work/\"]\npath = more\n",
		"gitdir/i":   "[includeIf \"gitdir/i:WORK/.git\"]\npath = more\n",
		"elsewhere":  "[includeIf \"gitdir:~/work/\"]\npath = more\n",
		"branch":     "[includeIf \"onbranch:topic/\"]\npath = more\n",
		"off branch": "[includeIf \"onbranch:main\"]\npath = more\n",
		"remote":     "[includeIf \"hasconfig:remote.*.url:/srv/**\"]\npath = more\n",
	} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(tree(t, "work/a", "work/b", "work/c", "work/list=c"), "work")
			testkit.Git(t, dir, "init", "-q", "--template=", "-b", "topic/x")
			testkit.Git(t, dir, "remote", "add", "origin", "/srv/x/y")
			put(os.Getenv("HOME"), ".config/git/ignore=a", "other=b", "more="+other, ".gitconfig="+config)
			agrees(t, dir)
		})
	}
}

func TestWorktreesAndSubmodules(t *testing.T) {
	dir := tree(t, "main/.gitignore=*.o\nvendor/", "main/kept.o", "lib/.gitignore=*.a", "lib/kept.a")
	main, work := filepath.Join(dir, "main"), filepath.Join(dir, "work")
	for _, repo := range []string{filepath.Join(dir, "lib"), main} {
		testkit.Git(t, repo, "init", "-q")
		testkit.Git(t, repo, "add", "-f", ".")
		testkit.Git(t, repo, "commit", "-qm", "x")
	}
	testkit.Git(t, main, "worktree", "add", "-q", work)
	put(dir, "main/.git/info/exclude=mine", "work/mine", "work/new.o", "work/new")
	agrees(t, work)
	wantList(t, testkit.Must(Open(work)), ".gitignore kept.o new")

	testkit.Git(t, main, "-c", "protocol.file.allow=always", "submodule", "add", "-f", "../lib", "vendor/lib")
	put(main, "vendor/loose", "vendor/lib/new.a", "vendor/lib/new.o", "vendor/lib/mine", "fake/.git=no repository", "fake/x.o")
	wantList(t, testkit.Must(Open(main)), ".gitignore .gitmodules kept.o vendor/lib/.gitignore vendor/lib/kept.a vendor/lib/mine vendor/lib/new.o")
	agrees(t, filepath.Join(main, "vendor", "lib"))
}

func TestARepositoryUnderAnotherNameIsNotShared(t *testing.T) {
	dir := tree(t, "a", "settings=[core]\nexcludesFile = list", "list=b", "b")
	testkit.Git(t, dir, "init", "-q", "--separate-git-dir", filepath.Join(dir, "store"))
	testkit.Git(t, dir, "config", "include.path", "../settings")
	f := testkit.Must(Open(dir))
	for path, want := range map[string]bool{"a": false, "settings": true, "list": true} {
		if file, err := f.Resolve(path); err != nil || file.Rules != want {
			t.Errorf("%s: %v, %v", path, file, err)
		}
	}
	wantList(t, f, "a list settings")
}

func TestManyRemovalsFromASplitIndex(t *testing.T) {
	files := []string{".gitignore=*.o"}
	for i := range 400 {
		files = append(files, fmt.Sprintf("%d/%d.o", i/200, i))
	}
	dir := tree(t, files...)
	testkit.Git(t, dir, "init", "-q")
	testkit.Git(t, dir, "config", "splitIndex.maxPercentChange", "100")
	testkit.Git(t, dir, "add", "-f", ".")
	testkit.Git(t, dir, "update-index", "--split-index")
	testkit.Git(t, dir, "rm", "-qrf", "--cached", "0", "1/399.o")
	if n := len(agrees(t, dir)); n != 200 {
		t.Errorf("git lists %d", n)
	}
}

// TTED_TREES lists work trees of git's to compare on. Secrets, and links that lead
// to no shared file, are the intended differences.
func TestAgreesWithGitOnRealTrees(t *testing.T) {
	trees := filepath.SplitList(os.Getenv("TTED_TREES"))
	if len(trees) == 0 {
		t.Skip("TTED_TREES is not set")
	}
	for _, dir := range trees {
		want, got := gitList(t, dir), testkit.Must(testkit.Must(Open(dir)).List(t.Context()))
		hidden := missingFrom(got, want)
		wrong := slices.DeleteFunc(slices.Clone(hidden), func(path string) bool {
			return !testkit.Must(os.Lstat(filepath.Join(dir, path))).Mode().IsRegular() || !wellFormed(path) ||
				isPrivate(path)
		})
		t.Logf("%s: git lists %d, of which tted hides %d", dir, len(want), len(hidden))
		if extra := missingFrom(want, got); len(wrong)+len(extra) > 0 {
			t.Errorf("only git lists %q; only tted lists %q", wrong, extra)
		}
	}
}
