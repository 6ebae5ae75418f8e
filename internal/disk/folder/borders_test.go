//go:build unix

package folder

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/internal/testkit"
)

// withEachGit runs a test with the git on the PATH, and with the one in the folder that TTED_NEWER_GIT names.
func withEachGit(t *testing.T, test func(t *testing.T)) {
	t.Run("usual", test)
	t.Run("newer", func(t *testing.T) {
		dir := os.Getenv("TTED_NEWER_GIT")
		if dir == "" {
			t.Skip("TTED_NEWER_GIT is not set")
		}
		t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
		test(t)
	})
}

func TestSettingsMeanWhatTheyMeanToGit(t *testing.T) {
	const hides = "[core]\nexcludesFile = ~/list\n"
	withEachGit(t, func(t *testing.T) {
		for name, config := range map[string]string{
			"a linked gitdir":  "[includeIf \"gitdir:~/work/\"]\npath = more\n",
			"a linked glob":    "[includeIf \"gitdir:work/\"]\npath = more\n",
			"a branch":         "[includeIf \"onbranch:topic\"]\npath = more\n",
			"a work tree":      "[includeIf \"worktree:**/repo\"]\npath = more\n",
			"optional":         "[core]\nexcludesFile = :(optional)~/list\n",
			"optional include": "[include]\npath = :(optional)more\n",
			"git's prefix":     "[core]\nexcludesFile = %(prefix)/../../../../../../../../HOME/list\n",
			"above a link":     "[core]\nexcludesFile = ~/deep/../../list\n",
			"parameters":       "",
		} {
			t.Run(name, func(t *testing.T) {
				work := tree(t, "repo/a", "repo/payroll")
				home := os.Getenv("HOME")
				put(home, "x/y/z", "deep -> x/y", "work -> "+work, "list=payroll", "more="+hides, ".gitconfig="+strings.Replace(config, "HOME", home, 1))
				dir := filepath.Join(home, "work", "repo")
				if exec.Command("git", "init", "--ref-format=reftable", "-b", "topic", dir).Run() != nil {
					testkit.Git(t, dir, "init", "-b", "topic")
				}
				if config == "" {
					t.Setenv("GIT_CONFIG_PARAMETERS", "'core.excludesFile=~/list'")
				}
				agrees(t, dir)
				if name == "a linked gitdir" { // It holds however the folder is reached.
					wantList(t, testkit.Must(Open(filepath.Join(work, "repo"))), "a")
				}
			})
		}
	})
}

func TestAChangeOfSettingsOrBranchHoldsAtOnce(t *testing.T) {
	withEachGit(t, func(t *testing.T) {
		dir := tree(t, "a", "b")
		put(os.Getenv("HOME"), "a=a", "b=b", "more=[core]\nexcludesFile = ~/b\n")
		if exec.Command("git", "init", "--ref-format=reftable", dir).Run() != nil {
			testkit.Git(t, dir, "init")
		}
		f := testkit.Must(Open(dir))
		wantList(t, f, "a b")
		testkit.Git(t, dir, "config", "core.excludesFile", "~/a")
		testkit.Git(t, dir, "config", "includeIf.onbranch:topic.path", "~/more")
		wantList(t, f, "b")
		was := f.Head()
		testkit.Git(t, dir, "checkout", "-b", "topic")
		wantList(t, f, "a")
		if f.Head() == was {
			t.Errorf("the head is still %q", was)
		}
	})
}

func TestWithoutAWorkingGitTheIgnoreFilesStillCount(t *testing.T) {
	for name, spoil := range map[string]func(dir string){
		"bad config line": func(dir string) { put(dir, ".git/config=[broken") },
		"not installed":   func(dir string) { testkit.Check(os.Setenv("PATH", dir)) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("PATH", os.Getenv("PATH"))
			dir := tree(t, ".gitignore=*.o", "a", "tracked.o", "mine", "global")
			testkit.Git(t, dir, "init")
			testkit.Git(t, dir, "add", "-f", "tracked.o")
			put(dir, ".git/info/exclude=mine")
			put(os.Getenv("HOME"), ".config/git/ignore=global")
			spoil(dir)
			f := testkit.Must(Open(dir))
			wantList(t, f, ".gitignore a")
			if problems := f.Problems(); len(problems) != 1 || !strings.Contains(problems[0], name) {
				t.Errorf("the problems are %q", problems)
			}
		})
	}
}

func TestCredentialsAndTheirCopiesAreHidden(t *testing.T) {
	hidden := strings.Split(".npmrc,web/.npmrc,.pypirc,.pgpass,.vault-token,.aws/credentials,.kube/config,infra/terraform.tfstate,"+
		"terraform.tfstate.backup,.docker/config.json,.cargo/credentials.toml,x/.config/gcloud/a.db,.my.cnf,"+
		"prod.env.bak,#.env#,.#.env,.env~,.env.swp,.prod.env.swp,.npmrc.swo,prod.env.~2~,prod.env.bak.old,.pgpass.2026-01-31,"+
		"prod.env copy,.pgpass.save.1,.docker/config.json.orig,.aws.bak/x,..npmrc.un~,"+
		"credentials (1).json,credentials.old.json,credentials_backup.json,prod.env.swp,auth.json,"+
		"payroll.bak.csv,payroll_old.csv,Copy of payroll.csv,payroll (another copy).csv,"+
		"payroll.csv.bak,#payroll.csv#,.payroll.csv.swp,payroll copy 2.csv,payroll.csv~,notes.old,.notes.swp", ",")
	shared := strings.Fields(`.azure/ci.yml .cargo/config.toml .docker/Dockerfile .env.example .env.local.example .gitignore .ttedignore
		a.go a.go.bak a_old.go en/auth.json main.tf old tool.1 tool.old`)
	dir := tree(t, slices.Concat(hidden, shared, []string{".gitignore=payroll.csv\ntool", ".ttedignore=notes"})...)
	testkit.Git(t, dir, "init")
	testkit.Git(t, dir, "add", "tool.old", ".npmrc", "prod.env.bak")
	f := testkit.Must(Open(dir))
	wantList(t, f, strings.Join(shared, " "))
	for _, path := range hidden {
		if _, err := f.Resolve(path); !errors.Is(err, ErrNotShared) {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestHiddenSaysWhy(t *testing.T) {
	f := testkit.Must(Open(tree(t, "a", ".gitignore=# logs\n*.log\nbuild/", "sub/x.log", "build/x", ".env", "x.log~", "out -> ..", ".git/x")))
	want := []Hidden{
		{".env", "a secret: *.env"}, {".git/", gitsOwn}, {"build/", ".gitignore:3: build/"}, {"out", "it is a link that leads to no shared file"},
		{"sub/x.log", ".gitignore:2: *.log"}, {"x.log~", "a copy of x.log, hidden by .gitignore:2: *.log"},
	}
	if got, err := f.Hidden(t.Context()); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAPathBelowAHiddenFileResolvesAsIfThatWereMissing(t *testing.T) {
	f := testkit.Must(Open(tree(t, ".gitignore=*\n!*/\n!*.go", "payroll.csv", "src/a.go")))
	for path, hostOnly := range map[string]bool{"payroll.csv/x.go": true, "nothing.csv/x.go": true, "src/x.go": false} {
		if file, err := f.Resolve(path); err != nil || file.Rules != hostOnly {
			t.Errorf("%s: %+v, %v", path, file, err)
		}
	}
}

func TestAGitDirectoryIsKnownByWhatItHolds(t *testing.T) {
	withEachGit(t, func(t *testing.T) {
		dir := tree(t, "seed/.gitignore=payroll")
		seed := filepath.Join(dir, "seed")
		testkit.Git(t, seed, "init")
		testkit.Git(t, seed, "add", ".")
		testkit.Git(t, seed, "commit", "-m", "1")
		testkit.Git(t, dir, "clone", "--bare", "seed", "all/store")
		testkit.Git(t, filepath.Join(dir, "all/store"), "worktree", "add", "../main")
		put(dir, "all/main/payroll")
		f := testkit.Must(Open(filepath.Join(dir, "all")))
		for _, path := range []string{"store/config", "store/worktrees/main/index", "store/hooks/pre-commit", "store/nothing", "main/payroll"} {
			if _, err := f.Resolve(path); !errors.Is(err, ErrNotShared) {
				t.Errorf("%s: %v", path, err)
			}
		}
		wantList(t, f, "main/.gitignore")
		for _, inside := range []string{"all/store", "all/store/hooks"} {
			_, err := Open(filepath.Join(dir, inside))
			testkit.WantError(t, err, "git directory")
		}
	})
}

func TestWhatSteersGitIsTheHostsAlone(t *testing.T) {
	dir := tree(t, "a", "src/b", "half/HEAD", "conf/branch=[include]\npath = deeper\n[core]\nhooksPath = later", "scripts/check", ".husky/_/h")
	testkit.Git(t, dir, "init")
	put(dir, ".git/hooks/pre-push -> ../../scripts/check")
	put(os.Getenv("HOME"), ".gitconfig -> "+filepath.Join(dir, "dotfiles/gitconfig"))
	for key, value := range map[string]string{
		"includeIf.onbranch:other.path": "../conf/branch", "include.path": "../conf/missing", "core.hooksPath": ".husky/_", "core.attributesFile": "conf/attributes",
	} {
		testkit.Git(t, dir, "config", key, value)
	}
	hostOnly := strings.Fields(`src/HEAD new/HEAD half/objects/k half/refs/k half/commondir conf/branch conf/deeper conf/missing conf/attributes
		later/pre-commit .husky/_/pre-commit .husky/pre-commit scripts/check dotfiles/gitconfig .gitattributes src/.gitattributes .gitmodules .lfsconfig`)
	f := testkit.Must(Open(dir))
	for _, path := range append(strings.Fields("a false HEAD/k src/config src/objects/k src/refs/k half/other conf/other scripts/other"), hostOnly...) {
		if file, err := f.Resolve(path); err != nil || file.Rules != slices.Contains(hostOnly, path) {
			t.Errorf("%s: %+v, %v", path, file, err)
		}
	}

	named := testkit.Must(OpenSome([]string{filepath.Join(dir, "a"), filepath.Join(dir, "conf/branch"), filepath.Join(dir, ".git/config")}))
	named.ExpectGuests()
	for path, want := range map[string]bool{"a": false, "conf/branch": true, ".git/config": true} {
		if file, err := named.Resolve(path); err != nil || file.Rules != want {
			t.Errorf("%s, by name: %+v, %v", path, file, err)
		}
	}
}

func TestEachRepositoryInTheFolderHasItsControls(t *testing.T) {
	dir := tree(t, "lib/a", "lint/run.sh", "objects/k", "refs/k", "HEAD/k")
	testkit.Git(t, dir, "init")
	testkit.Git(t, dir, "add", "lib")
	testkit.Git(t, dir, "config", "hook.lint.command", "sh lint/run.sh")
	testkit.Git(t, dir, "init", "lib")
	testkit.Git(t, dir, "-C", "lib", "config", "core.hooksPath", "hooks")
	testkit.Git(t, dir, "init", "--bare", "store")
	testkit.Git(t, dir, "config", "--file", "store/config", "include.path", "../store.cfg")
	put(dir, "dotfiles/git/config=[include]\npath = ../common.cfg")
	put(os.Getenv("HOME"), ".config/git -> "+filepath.Join(dir, "dotfiles/git"))
	f := testkit.Must(Open(dir))
	wantList(t, f, "HEAD/k dotfiles/git/config lib/a lint/run.sh objects/k refs/k")
	for _, path := range []string{"lint/run.sh", "lib/hooks/pre-commit", "store.cfg", "dotfiles/common.cfg"} {
		if file, err := f.Resolve(path); err != nil || !file.Rules {
			t.Errorf("%s: %+v, %v", path, file, err)
		}
	}

	put(dir, "lib/hooks/sub/helper")
	if file, err := testkit.Must(Open(filepath.Join(dir, "lib/hooks/sub"))).Resolve("helper"); err != nil || !file.Rules {
		t.Errorf("inside the hooks' folder: %+v, %v", file, err)
	}
}

func TestAWorkTreeThatGitCannotReadKeepsItsExcludes(t *testing.T) {
	dir := tree(t, "main/a")
	main := filepath.Join(dir, "main")
	testkit.Git(t, main, "init")
	testkit.Git(t, main, "commit", "--allow-empty", "-m", "1")
	testkit.Git(t, main, "worktree", "add", "../work")
	testkit.Git(t, main, "config", "core.excludesFile", "~/list")
	testkit.Git(t, main, "config", "core.repositoryFormatVersion", "99")
	put(dir, "main/.git/info/exclude=mine", "work/mine", "work/listed", "work/b")
	put(os.Getenv("HOME"), "list=listed")
	wantList(t, testkit.Must(Open(filepath.Join(dir, "work"))), "b")
}
