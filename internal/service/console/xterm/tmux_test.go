package xterm

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
)

var (
	record    = flag.Bool("record", false, "write testdata/tmux.json from tmux's answers")
	firstSeed = flag.Uint64("seed", 0, "the first seed to compare with tmux; 0 takes a fresh one")
	seeds     = flag.Uint64("seeds", 20, "how many seeds to compare with tmux")
)

const width, height = 12, 5

// capabilities has the output capabilities of xterm-256color that tmux implements. A # stands for a small number.
// Terminfo defines il and dl only in the first column. TestWhatTmuxCannotJudge has the other capabilities.
var capabilities = map[string]string{
	"bel": "\a", "blink": "\x1b[5m", "bold": "\x1b[1m", "cbt": "\x1b[Z", "civis": "\x1b[?25l", "clear": "\x1b[H\x1b[2J",
	"cnorm": "\x1b[?12l\x1b[?25h", "cr": "\r", "csr": "\x1b[2;4r", "csr off": "\x1b[1;5r", "cub": "\x1b[#D", "cub1": "\b", "cud": "\x1b[#B",
	"cud1": "\n", "cuf": "\x1b[#C", "cuf1": "\x1b[C", "cup": "\x1b[#;#H", "cup edge": "\x1b[#;11H", "cuu": "\x1b[#A", "cuu1": "\x1b[A",
	"cvvis": "\x1b[?12;25h", "dch": "\x1b[#P", "dch1": "\x1b[P", "dim": "\x1b[2m", "dl": "\r\x1b[#M", "dl1": "\r\x1b[M", "ech": "\x1b[#X",
	"ed": "\x1b[J", "ed above": "\x1b[1J", "el": "\x1b[K", "el1": "\x1b[1K", "flash": "\x1b[?5h\x1b[?5l", "home": "\x1b[H", "hpa": "\x1b[#G",
	"ht": "\t", "hts": "\x1bH", "ich": "\x1b[#@", "il": "\r\x1b[#L", "il1": "\r\x1b[L", "indn": "\x1b[#S",
	"initc": "\x1b]4;1;rgb:00/00/00\x1b\\", "invis": "\x1b[8m", "mc0": "\x1b[i", "mc4": "\x1b[4i", "mc5": "\x1b[5i", "meml": "\x1bl",
	"memu": "\x1bm", "mgc": "\x1b[?69l", "nel": "\x1bE", "oc": "\x1b]104\a", "op": "\x1b[39;49m", "sc rc": "\x1b7\x1b[#;#H\x1b[4m\x1b8",
	"rep": "r\x1b[#b", "rev": "\x1b[7m", "ri": "\x1bM", "rin": "\x1b[#T", "ritm": "\x1b[23m", "rmam smam": "\x1b[?7l0123456789abcd\r\x1b[?7h",
	"rmcup": "\x1b[?1049h\x1b[Halt\x1b[?1049l\x1b[23;0;0t", "rmir": "\x1b[4l", "rmkx": "\x1b[?1l\x1b>", "rmm": "\x1b[?1034l",
	"rmso": "\x1b[27m", "rmul": "\x1b[24m", "rs1": "\x1bc\x1b]104\a", "setab": "\x1b[4#m", "setab 256": "\x1b[48;5;10#m", "setaf": "\x1b[9#m",
	"setaf 256": "\x1b[38;5;20#m", "sgr": "\x1b(B\x1b[0;1;4;7m", "sgr0": "\x1b(B\x1b[m", "sitm": "\x1b[3m", "smcup": "\x1b[?1049h\x1b[22;0;0t",
	"smir": "\x1b[4h", "smkx": "\x1b[?1h\x1b=", "smm": "\x1b[?1034h", "smul": "\x1b[4m", "tbc": "\x1b[3g", "vpa": "\x1b[#d",
	"BD": "\x1b[?2004l", "BE": "\x1b[?2004h", "Cr": "\x1b]112\a", "Cs": "\x1b]12;red\a", "E3": "\x1b[3J", "Ms": "\x1b]52;c;eA==\a",
	"Ss": "\x1b[# q", "XM": "\x1b[?1006;1000h", "rmxx": "\x1b[29m", "smxx": "\x1b[9m", "title": "\x1b]0;本Ü~\a",
}

func newTerminal(tb testing.TB) *Terminal {
	term := New(width, height)
	tb.Cleanup(func() { _ = term.Close() })
	return term
}

func anyWide(line uv.Line) bool {
	return slices.ContainsFunc(line, func(c uv.Cell) bool { return c.Width != 1 })
}

// agreesWithTmux reports whether tmux does what xterm does for a step. It differs once a row is full, at the
// left edge, and outside the scrolling region, and it keeps halves of wide characters.
func (t *Terminal) agreesWithTmux(name string) bool {
	at := t.CursorPosition()
	line := t.row(at.Y)
	in := func(names string) bool { return slices.Contains(strings.Split(names, ","), name) }
	hasWide := anyWide(line)
	wraps := t.full || at.X >= width-2
	switch {
	case in("text,wide") && wraps && anyWide(t.row(min(at.Y+1, height-1))):
		return false
	case in("text,wide"):
		// In insert mode tmux makes room before it wraps.
		return (!t.insert || !wraps && !hasWide) && (t.full || !anyWide(line[at.X:]))
	case t.full:
		return in("mark,cr,cup,cup edge,el,ed,home,clear,bold,sgr0,nel,title")
	case in("mark"):
		return at.X > 0 && line[at.X-1].Content != " " && line[at.X].Width > 0
	case in("cub1"):
		return at.X > 0
	case in("il,il1,dl,dl1"):
		return at.Y >= t.top && at.Y < height-t.bottom
	case in("rmcup,smcup,rs1"):
		return !t.IsAltScreen()
	case in("ich,rep"): // Its ich fails where it pushes more cells out than it moves.
		return !hasWide && at.X <= 2
	case in("rmam smam"):
		return !hasWide && !t.insert
	case in("dch,dch1,ech,ed,ed above,el,el1"):
		return !hasWide
	}
	return true
}

func randomOutput(tb testing.TB, seed uint64) (output string) {
	random, term := rand.New(rand.NewPCG(seed, 0)), newTerminal(tb)
	names := slices.Sorted(maps.Keys(capabilities))
	for range 120 {
		name := names[random.IntN(len(names))]
		step := capabilities[name]
		switch n := random.IntN(20); {
		case n < 6:
			name, step = "text", string(rune('a'+random.IntN(26)))
		case n < 8:
			name, step = "wide", "本"
		case n < 9:
			name, step = "mark", "\u0301"
		case n < 10:
			name, step = "cup edge", capabilities["cup edge"]
		}
		for strings.Contains(step, "#") {
			step = strings.Replace(step, "#", fmt.Sprint(random.IntN(4)+1), 1)
		}
		if term.agreesWithTmux(name) {
			term.Print([]byte(step))
			output += step
		}
	}
	return output
}

// answer is tmux's screen after some output.
type answer struct {
	Name, Output string
	Rows         string // Rows is what capture-pane prints, with styles.
	Cursor       string // Cursor has its column, its row, and 1 if it shows.
}

func askTmux(t *testing.T, name, output string) answer {
	dir, err := os.MkdirTemp("", "tmux") // A socket's path must be short.
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(dir)
	tmux := func(args ...string) string {
		cmd := exec.CommandContext(t.Context(), "tmux", append([]string{"-u", "-f", os.DevNull, "-S", filepath.Join(dir, "s")}, args...)...)
		cmd.Dir, cmd.Env = dir, []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "LC_ALL=C.UTF-8", "SHELL=/bin/sh"}
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("tmux %v: %v: %s", args, err, out)
		}
		return string(out)
	}
	if err := os.WriteFile(filepath.Join(dir, "output"), []byte(output+"\x1b]2;done\a"), 0o600); err != nil {
		t.Fatal(err)
	}
	tmux("new", "-d", "-x", fmt.Sprint(width), "-y", fmt.Sprint(height), "stty raw -echo; cat output; exec sleep 60")
	defer tmux("kill-server")
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); {
		out := tmux("display", "-p", "#{pane_title}|#{cursor_x} #{cursor_y} #{cursor_flag}", ";", "capture-pane", "-p", "-e")
		if rest, done := strings.CutPrefix(out, "done|"); done {
			cursor, rows, _ := strings.Cut(rest, "\n")
			return answer{name, output, rows, cursor}
		}
	}
	t.Fatalf("%s: tmux never showed the output", name)
	return answer{}
}

// describe gives each character with its style. It leaves out the style of blanks, which tmux does not always report.
func describe(term *Terminal) (text string) {
	for y := range height {
		for _, cell := range term.row(y) {
			if !cell.Style.IsZero() && cell.Width > 0 && cell.Content != " " {
				text += "{" + cell.Style.String()[2:] + "}"
			}
			text += cell.Content
		}
		text += "|\n"
	}
	return text
}

// check prints the output whole, and then a byte at a time.
func (a answer) check(t *testing.T) {
	want := newTerminal(t)
	want.Print([]byte(strings.ReplaceAll(strings.TrimSuffix(a.Rows, "\n"), "\n", "\r\n")))
	for _, size := range []int{len(a.Output), 1} {
		term := newTerminal(t)
		for part := range slices.Chunk([]byte(a.Output), size) {
			term.Print(part)
		}
		at, shows := term.CursorPosition(), 1
		if term.full {
			at.X++
		}
		if term.CursorHidden() {
			shows = 0
		}
		if cursor := fmt.Sprint(at.X, at.Y, shows); describe(term) != describe(want) || cursor != a.Cursor {
			t.Errorf("%s: %q in parts of %d shows\n%s%s, and in tmux\n%s%s", a.Name, a.Output, size, describe(term), cursor, describe(want), a.Cursor)
			return
		}
	}
}

func recordAnswers(t *testing.T, file string) {
	const before = "abcdefghij本\r\nlmnopqrstuvw\r\nABCDEFGHIJ\r\nKLMe\u0301\x1b[3;4H"
	var lines []string
	add := func(name, output string) {
		line, _ := json.Marshal(askTmux(t, name, output))
		lines = append(lines, string(line))
	}
	for _, name := range slices.Sorted(maps.Keys(capabilities)) {
		add(name, before+strings.ReplaceAll(capabilities[name], "#", "2")+"xy\tz")
	}
	add("wide characters and marks at the edge", "abcdefghijk本\u0301\r\nabcdefghij本\u0301本\r\nabcdefghijkl\u0301")
	for seed := range uint64(40) {
		add(fmt.Sprint("seed ", seed), randomOutput(t, seed))
	}
	if err := os.WriteFile(file, []byte("[\n"+strings.Join(lines, ",\n")+"\n]\n"), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestRecordedAnswersOfTmux(t *testing.T) {
	t.Parallel()
	const file = "testdata/tmux.json"
	if *record {
		recordAnswers(t, file)
	}
	var answers []answer
	data, _ := os.ReadFile(file)
	if err := json.Unmarshal(data, &answers); err != nil || len(answers) < len(capabilities) {
		t.Fatalf("%s has %d answers: %v; write it with -record", file, len(answers), err)
	}
	for _, a := range answers {
		a.check(t)
	}
}

func TestFreshSeedsAgainstTmux(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("tmux"); err != nil {
		t.Skip("tmux is not installed")
	}
	first := *firstSeed
	if first == 0 {
		first = rand.Uint64() >> 1
	}
	for seed := first; seed < first+*seeds; seed++ {
		askTmux(t, fmt.Sprintf("replay with -seed %d -seeds 1", seed), randomOutput(t, seed)).check(t)
	}
}
