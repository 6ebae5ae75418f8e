package startup

import (
	"bytes"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"charm.land/bubbles/v2/spinner"
	"github.com/charmbracelet/x/ansi"
)

func TestTheRowFitsItsWidth(t *testing.T) {
	for _, c := range []struct {
		step  step
		width int
		want  string
	}{
		{step{"opening a", 0, 0}, 80, " | opening a  Ctrl+C leaves"},
		{step{"reading a", 1, 4}, 80, " | reading a (25%) ████░░░░░░░░░░░░  Ctrl+C leaves"},
		{step{"reading a", 1, 4}, 43, " | reading a (25%) ██░░░░░░  Ctrl+C leaves"},
		{step{"reading a", 9, 4}, 40, " | reading a (100%)  Ctrl+C leaves"},
		{step{"reading a", 1, 4}, 20, " | reading a (25%)"},
		{step{"reading a long name", 0, 0}, 12, " | reading…"},
	} {
		l := line{hint: "Ctrl+C leaves", spinner: spinner.New(spinner.WithSpinner(spinner.Line)), width: c.width}
		if got := ansi.Strip(l.row(c.step)); got != c.want {
			t.Errorf("%v in %d columns is %q, want %q", c.step, c.width, got, c.want)
		}
	}
	if got := (step{doing: "a\x1b[2J\nb"}).String(); strings.ContainsAny(got, "\x1b\n") {
		t.Errorf("a name is drawn as %q", got)
	}
}

func TestWhichKeysLeave(t *testing.T) {
	for typed, want := range map[string]struct {
		leave bool
		kept  string
	}{
		"a\r\x1b[Aé": {false, "a\r\x1b[Aé"},
		"\x03":       {true, ""},
		"a\x03":      {true, "a"},
		"\x11":       {true, ""},
		"a\x13\x11":  {false, "a\x13\x11"},
		"a\x11\x11":  {true, "a\x11"},
	} {
		var keys typedKeys
		if leave := keys.add([]byte(typed)); leave != want.leave || string(keys) != want.kept {
			t.Errorf("%q: leave is %v and %q is kept, want %v", typed, leave, keys, want)
		}
	}
}

func TestOnlyALongWaitIsDrawnOnAStream(t *testing.T) {
	for took, want := range map[time.Duration]bool{showDelay / 2: false, 2 * showDelay: true} {
		synctest.Test(t, func(t *testing.T) {
			var out bytes.Buffer
			end := Meanwhile(Terminal{Out: &out, Width: 40}, "joining")
			time.Sleep(took)
			end()
			drawn := out.String()
			time.Sleep(time.Minute)
			if strings.Contains(drawn, "joining") != want || out.String() != drawn {
				t.Errorf("a wait of %v drew %q, and in the end %q", took, drawn, &out)
			}
		})
	}
}

func TestOnlyALongStartIsLogged(t *testing.T) {
	for took, want := range map[time.Duration]int{400 * time.Millisecond: 0, time.Second: 1, 3 * time.Second: 2} {
		synctest.Test(t, func(t *testing.T) {
			var out bytes.Buffer
			log := NewLog(slog.New(slog.NewTextHandler(&out, nil)))
			log.Report("recovering a", 1, 2)
			time.Sleep(took)
			log.End()
			time.Sleep(time.Minute)
			if got := strings.Count(out.String(), "recovering a (50%)"); got != want {
				t.Errorf("a start of %v logged %q", took, &out)
			}
		})
	}
}
