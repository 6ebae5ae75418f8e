package server

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// repeated reads as one text over and over.
type repeated struct {
	text string
	at   int
}

func (r *repeated) Read(data []byte) (int, error) {
	n := copy(data, r.text[r.at:])
	r.at = (r.at + n) % len(r.text)
	return n, nil
}

func TestTheUsualFloodLimit(t *testing.T) {
	for _, c := range []struct{ size, atOnce, aSecondLater int }{
		{2, 30_000, 2000},
		{4 << 10, 15_000, 1000},
	} {
		synctest.Test(t, func(t *testing.T) {
			message := fmt.Sprintf("Content-Length: %d\r\n\r\n%s", c.size, strings.Repeat("1", c.size))
			reader := newFrameReader(&repeated{text: message}, usualLimits.flood)
			takes := func(want int) {
				t.Helper()
				n, err := io.CopyN(io.Discard, reader, int64((want+1)*len(message)))
				if got := int(n) / len(message); got != want || !errors.Is(err, errFlood) {
					t.Errorf("it took %d messages of %d bytes (%v), want %d", got, c.size, err, want)
				}
			}
			takes(c.atOnce)
			time.Sleep(time.Second)
			reader.in.Reset(&repeated{text: message}) // The refused message was left half read.
			takes(c.aSecondLater)
		})
	}
}
