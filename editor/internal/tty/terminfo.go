package tty

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/xo/terminfo"
)

// termName matches a terminal's name. It matches no path, because an ssh guest chooses the name.
var termName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9+._-]{0,63}$`)

// terminfoDirs is where ncurses looks. It goes by this process's environment, never a guest's.
func terminfoDirs() []string {
	dirs := []string{os.Getenv("TERMINFO")}
	if home, err := os.UserHomeDir(); err == nil {
		dirs = append(dirs, filepath.Join(home, ".terminfo"))
	}
	dirs = append(dirs, filepath.SplitList(os.Getenv("TERMINFO_DIRS"))...)
	dirs = append(dirs, "/etc/terminfo", "/lib/terminfo", "/usr/share/terminfo", "/usr/local/share/terminfo")
	return slices.DeleteFunc(dirs, func(dir string) bool { return dir == "" })
}

// capabilities returns the strings of a terminal's description or, failing that,
// of its family's: "st" for "st-256color".
func capabilities(name string, dirs []string) (caps map[string][]byte) {
	for termName.MatchString(name) {
		for _, dir := range dirs {
			// The library can panic on a damaged file, which is then skipped.
			_ = catch(func() { caps = readEntry(dir, name) })
			if caps != nil {
				return caps
			}
		}
		name = name[:max(strings.LastIndexAny(name, "-."), 0)]
	}
	return nil
}

func readEntry(dir, name string) map[string][]byte {
	entry, err := terminfo.Open(dir, name)
	if err != nil {
		return nil
	}
	caps := entry.StringCapsShort()
	for name, value := range entry.ExtStringCapsShort() {
		caps[name] = value
	}
	return caps
}

// namedKeys gives each key's capability, and that with Shift. A digit after the
// second stands for other modifiers, in xterm's numbering.
var namedKeys = []struct {
	plain, shifted string
	code           rune
}{
	{"kcuu1", "kUP", tea.KeyUp}, {"kcud1", "kDN", tea.KeyDown}, {"kcub1", "kLFT", tea.KeyLeft}, {"kcuf1", "kRIT", tea.KeyRight},
	{"khome", "kHOM", tea.KeyHome}, {"kend", "kEND", tea.KeyEnd}, {"kpp", "kPRV", tea.KeyPgUp}, {"knp", "kNXT", tea.KeyPgDown},
	{"kich1", "kIC", tea.KeyInsert}, {"kdch1", "kDC", tea.KeyDelete}, {"kent", "", tea.KeyEnter}, {"", "kcbt", tea.KeyTab},
}

// keyTable is the escape sequences that a terminal has beside xterm's, or in their place.
type keyTable map[string]tea.KeyPressMsg

func keysOf(name string, dirs []string) keyTable {
	table := keyTable{}
	for i := range rune(5) {
		// The Linux console sends these for F1 to F5.
		table["\x1b[["+string('A'+i)] = tea.KeyPressMsg{Code: tea.KeyF1 + i}
	}
	// A VT220's F13 to F20 are typed with Shift: from F3 in rxvt and PuTTY, from F1 on Linux.
	first := tea.KeyF3
	if strings.HasPrefix(name, "linux") {
		first = tea.KeyF1
		table["\x1b\t"] = tea.KeyPressMsg{Code: tea.KeyTab, Mod: tea.ModShift}
	}
	for i, number := range []int{25, 26, 28, 29, 31, 32, 33, 34} {
		table[fmt.Sprintf("\x1b[%d~", number)] = tea.KeyPressMsg{Code: first + rune(i), Mod: tea.ModShift}
	}

	caps := capabilities(name, dirs)
	described := keyTable{}
	add := func(capability string, code rune, mod tea.KeyMod) {
		sequence := string(caps[capability])
		_, taken := described[sequence]
		if len(sequence) > 1 && len(sequence) <= maxKey && sequence[0] == esc && !taken {
			described[sequence] = tea.KeyPressMsg{Code: code, Mod: mod}
			table[sequence] = described[sequence]
		}
	}
	for _, key := range namedKeys {
		add(key.plain, key.code, 0)
	}
	for i := range rune(12) {
		add(fmt.Sprint("kf", i+1), tea.KeyF1+i, 0)
	}
	for _, key := range namedKeys {
		add(key.shifted, key.code, tea.ModShift)
		for digit := 3; digit <= 8; digit++ {
			add(fmt.Sprint(key.shifted, digit), key.code, tea.KeyMod(digit-1))
		}
	}
	return table
}

// maxKey is the size of the longest key that is taken from terminfo, in bytes.
const maxKey = 12

// match returns the longest key that data starts with, and its size or 0.
func (t keyTable) match(data []byte) (tea.KeyPressMsg, int) {
	for size := min(len(data), maxKey); size > 1; size-- {
		if key, ok := t[string(data[:size])]; ok {
			return key, size
		}
	}
	return tea.KeyPressMsg{}, 0
}
