package crosscheck

import (
	"context"
	_ "embed"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"tted/internal/testkit"
)

//go:embed testdata/answer.lua
var answerScript []byte

// askNeovim returns the answers of one Neovim process. It loads no plug-in, so % is not matchit's.
func askNeovim(t *testing.T, cases []testCase) (answers []answer) {
	t.Helper()
	keys := make([]string, len(cases))
	for i, c := range cases {
		keys[i] = c.keys()
	}
	request := map[string]any{"cases": cases, "keys": keys, "registers": comparedRegisters, "warmUpText": warmUpText, "warmUpKeys": warmUpKeys}
	dir := t.TempDir()
	testkit.Check(os.WriteFile(filepath.Join(dir, "request.json"), testkit.Must(json.Marshal(request)), 0o600))
	testkit.Check(os.WriteFile(filepath.Join(dir, "answer.lua"), answerScript, 0o600))

	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second+time.Duration(len(cases))*5*time.Millisecond)
	defer cancel()
	nvim := exec.CommandContext(ctx, "nvim", "--headless", "--clean", "--cmd", "set noloadplugins", "-n", "-c", "luafile answer.lua", "-c", "qall!")
	nvim.Dir, nvim.Env = dir, []string{"HOME=" + dir, "LANG=C.UTF-8"}
	messages, ended := nvim.CombinedOutput()
	data, err := os.ReadFile(filepath.Join(dir, "answers.json"))
	if err == nil {
		err = json.Unmarshal(data, &answers)
	}
	if err != nil || len(answers) != len(cases) {
		t.Fatalf("Neovim answered %d of %d cases (%v, %v), and its last words were:\n%s", len(answers), len(cases), ended, err, messages[max(0, len(messages)-600):])
	}
	return answers
}
