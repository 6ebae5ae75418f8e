// Package git asks the user's own git about a repository. It uses only commands that
// run no program that the repository names, and allows no fetch, prompt or lock.
package git

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// timeout bounds one command, since git can hang on a network file system or a FIFO.
const timeout = 20 * time.Second

// running bounds how many commands run at once, as a checkout can change every open file.
var running = make(chan struct{}, 4)

// safeOptions come before every command.
var safeOptions = []string{"--no-pager", "-c", "core.fsmonitor=false", "-c", "safe.bareRepository=explicit"}

var safeEnvironment = []string{
	"GIT_OPTIONAL_LOCKS=0", "GIT_TERMINAL_PROMPT=0", "GIT_NO_LAZY_FETCH=1", "GIT_ALLOW_PROTOCOL=none", "LC_ALL=C",
}

// localVariables tie git to one repository. Git sets them for the editor of a commit
// message, and they must not decide what tted learns about another folder.
var localVariables = []string{
	"GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_PREFIX", "GIT_CONFIG",
}

// run runs git in a folder. It returns the output so far even if git fails.
func run(dir, input string, args ...string) (string, error) {
	var out strings.Builder
	err := stream(context.Background(), dir, input, &out, args...)
	return out.String(), err
}

// stream runs git in a folder, and passes its output to a writer.
func stream(ctx context.Context, dir, input string, out io.Writer, args ...string) error {
	running <- struct{}{}
	defer func() { <-running }()
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, "git", slices.Concat(safeOptions, args)...)
	cmd.Dir, cmd.Stdin, cmd.WaitDelay = dir, strings.NewReader(input), time.Second
	inherited := slices.DeleteFunc(cmd.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(localVariables, name)
	})
	cmd.Env = slices.Concat(inherited, safeEnvironment)
	var complaint firstBytes
	cmd.Stdout, cmd.Stderr = out, &complaint
	err := cmd.Run()
	if _, failed := errors.AsType[*exec.ExitError](err); failed && len(complaint) > 0 {
		reason, _, _ := bytes.Cut(complaint, []byte("\n"))
		err = fmt.Errorf("%s (%w)", bytes.TrimPrefix(reason, []byte("fatal: ")), err)
	}
	return err
}

// firstBytes keeps the start of what is written to it.
type firstBytes []byte

func (b *firstBytes) Write(p []byte) (int, error) {
	const limit = 4 << 10
	*b = append(*b, p[:min(len(p), limit-len(*b))]...)
	return len(p), nil
}

// workTreeOf returns the nearest folder above a path that has a .git, or nothing.
// Most files outside a repository thus never cost a process.
func workTreeOf(path string) string {
	for dir := filepath.Dir(path); dir != path; path, dir = dir, filepath.Dir(dir) {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
	}
	return ""
}

// TrackedNear returns the absolute paths that the repository around a file tracks.
// It returns none if there is no repository, or if git fails.
func TrackedNear(path string) (tracked []string) {
	top := workTreeOf(path)
	if top == "" {
		return nil
	}
	out, _ := run(top, "", "ls-files", "-z")
	for name := range strings.SplitSeq(out, "\x00") {
		if name != "" {
			tracked = append(tracked, filepath.Join(top, filepath.FromSlash(name)))
		}
	}
	return tracked
}

// WorkTreeAround returns the nearest folder that has a .git, starting with the one given, or nothing.
// It does not run git.
func WorkTreeAround(dir string) string { return workTreeOf(filepath.Join(dir, "x")) }
