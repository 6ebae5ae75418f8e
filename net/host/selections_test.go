package host

import (
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/net/client"
	"tted/ttf"
)

func TestOthersSeeSeveralCarets(t *testing.T) {
	t.Parallel()
	const carets = 10_000
	h := newFileHost(t, strings.Repeat("a\n", carets))
	many, other := h.join(), h.join()
	at := func(shift ttf.Pos) (sels []buffer.Selection) {
		for i := range ttf.Pos(carets) {
			sels = append(sels, buffer.Selection{Anchor: 2*i + 1 + shift, Caret: 2*i + 1 + shift})
		}
		return sels
	}
	sees := func(g *guest, what string, want []buffer.Selection) {
		g.until(what, func(client.Status) bool {
			many.Poll()
			return slices.Equal(g.CaretsOf(many.Site()), want)
		})
	}
	many.PointAll(at(0))
	sees(other, "the carets", at(0))
	other.change(0, 0, "xyz")
	sees(other, "the carets after an edit here", at(3))
	other.sync()
	sees(h.join(), "the carets on joining", at(3))
	many.PointAll(at(3)[:1])
	sees(other, "one caret", nil)
}
