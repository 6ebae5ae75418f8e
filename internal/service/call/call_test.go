package call

import (
	"errors"
	"slices"
	"testing"

	"tted/internal/testkit"
)

// overLink returns a payload as the far end of a link gets it.
func overLink(p *Payload) *Payload {
	var got Payload
	testkit.Check(got.UnmarshalBinary(testkit.Must(p.MarshalBinary())))
	return &got
}

func TestAPayloadHoldsItsValueWithOrWithoutALink(t *testing.T) {
	want := []int{1, 2, 3}
	for _, p := range []*Payload{Pack(want), overLink(Pack(want))} {
		if got, err := Unpack[[]int](p); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %v, %v", got, err)
		}
	}
	if got, err := Unpack[int](nil); got != 0 || err != nil {
		t.Errorf("no payload gives %v, %v", got, err)
	}
}

func TestAnAnswerOfAnotherTypeOrOverTheLimitIsRefused(t *testing.T) {
	for _, value := range []any{"text", make([]int, MaxElements+1)} {
		_, receive := Spec[int, []int]{}.Request(0, func([]int) {}, func(error) {}).Begin()
		if apply, err := receive(overLink(Pack(value))); apply != nil || !errors.Is(err, ErrMalformed) {
			t.Errorf("a %T gives %v", value, err)
		}
	}
}
