package folder

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"tted/internal/testkit"
)

func TestNoOtherNameReachesAFileOnWindows(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	testkit.Check(os.Mkdir(filepath.Join(dir, "src"), 0o700))
	for name, text := range map[string]string{".ttedignore": "payroll.txt\n", "payroll.txt": "", ".env": "", "src/a.go": ""} {
		testkit.Check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	f := testkit.Must(Open(dir))
	testkit.Must(f.Resolve("src/a.go"))
	for _, path := range []string{
		"PAYROLL.TXT", "payroll.txt.", "payroll.txt ", "payroll.txt::$DATA", ".ENV", ".env:x", "SRC/a.go", "src./a.go", "src/A.go", "src/a.go:stream",
		`src\a.go`, `src\..\.env`, `C:\Windows\win.ini`, "C:a", `\a`, "NUL", "src/con", "COM1", "CONIN$", "GIT~1/config",
		"pay*", "payroll.tx?", "pay<", "payroll.tx>", `payroll"txt`, "a|b",
	} {
		if file, err := f.Resolve(path); !errors.Is(err, ErrNotShared) {
			t.Errorf("%q gives %q and %v", path, file.Path, err)
		}
	}
}

func TestTheHomesOnWindowsAreTooWide(t *testing.T) {
	users := os.Getenv("SystemDrive") + `\Users`
	t.Setenv("USERPROFILE", t.TempDir())
	for path, want := range map[string]bool{users + `\Public`: true, users + `\Public\Documents`: false} {
		if TooWide(path) != want {
			t.Errorf("%s: want %v", path, want)
		}
	}
}
