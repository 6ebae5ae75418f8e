package term

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"tted/internal/testkit"
)

func change(r *rand.Rand, s Screen) Screen {
	row := func() Row { return Row{Text: fmt.Sprint(r.IntN(3))} }
	switch r.IntN(12) {
	case 0:
		s = Screen{Frame: Frame{Serial: s.Serial + 1}}
	case 1:
		s.First, s.History = s.Top(), nil
	case 2:
		s.Links = []Link{{To: Position{At: r.IntN(3)}}}
	}
	for range r.IntN([]int{1, 5, 300, 4000}[r.IntN(4)]) {
		s.History = append(s.History, row())
	}
	over := max(len(s.History)-MaxHistory, 0)
	s.First, s.History, s.Rows = s.First+over, s.History[over:], nil
	for range 1 + r.IntN(4) {
		s.Rows = append(s.Rows, row())
	}
	s.Cursor.Row = s.Top()
	return s
}

func same(a, b []Row) bool { return slices.EqualFunc(a, b, Row.equal) }

func TestAGuestHasTheLatestRowsAtOnceAndTheHistoryInTime(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 0))
		now := Screen{Frame: Frame{Serial: 1}}
		var sent, guest Screen
		send := func() bool {
			var c *Change
			if c, sent = Diff(sent, now); c == nil {
				return false
			}
			guest = testkit.Must(guest.Apply(c))
			if len(c.Older)+len(c.Newer) > historyStep || guest.Top() != now.Top() || !same(guest.Rows, now.Rows) ||
				!same(guest.History, now.History[guest.First-now.First:]) || !slices.Equal(guest.Links, now.Links) {
				t.Fatalf("seed %d: the guest has %+v, want %+v", seed, guest.Frame, now.Frame)
			}
			return true
		}
		for range 40 {
			if now = change(r, now); r.IntN(3) > 0 {
				send()
			}
		}
		for send() {
			continue
		}
		if guest.Frame != now.Frame {
			t.Fatalf("seed %d: it ends with %+v, want %+v", seed, guest.Frame, now.Frame)
		}
	}
}

// FuzzUpdate gives a guest who has a screen any two updates.
func FuzzUpdate(f *testing.F) {
	row := Row{Text: "ab", Styles: AppendStyle(nil, 1, Style{Fg: Indexed + 1})}
	start := &Change{Frame: Frame{Serial: 1, Cursor: Position{Row: 2}}, Newer: []Row{row, row}, Height: 2, Rows: []Changed{{1, row}}}
	next := &Change{Frame: Frame{Serial: 1, First: 1, Cursor: Position{Row: 3}}, Kept: 1, Newer: []Row{row}, Height: 1}
	f.Add(testkit.Must(cbor.Marshal(Update{Which: Shell, Change: next})), testkit.Must(cbor.Marshal(Update{Which: 7, Change: start})))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		var v View
		testkit.Check(v.Take(&Update{Which: Shell, Change: start}))
		for _, data := range [][]byte{first, second} {
			var u Update
			if cbor.Unmarshal(data, &u) != nil || v.Take(&u) != nil {
				return
			}
			s := &v.Screens[Shell]
			for n := s.First; n < s.End(); n++ {
				whole := ""
				for text := range s.Row(n).Spans() {
					whole += text
				}
				if whole != s.Row(n).Text || len(whole) > MaxText || s.End()-s.First > MaxHistory+MaxHeight {
					t.Fatalf("row %d of %+v is %q", n, s.Frame, whole)
				}
			}
		}
	})
}
