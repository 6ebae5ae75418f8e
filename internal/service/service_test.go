package service

import (
	"context"
	"errors"
	"slices"
	"testing"

	"tted/internal/service/call"
)

func TestASubscriberHearsEventsInOrderUntilItCancels(t *testing.T) {
	var events Events
	var brief, lasting []Event
	cancel := events.Subscribe(func(e Event) { brief = append(brief, e) })
	events.Subscribe(func(e Event) { lasting = append(lasting, e) })
	events.Publish(Opened{})
	cancel()
	events.Publish(Closed{})
	if !slices.Equal(brief, []Event{Opened{}}) || !slices.Equal(lasting, []Event{Opened{}, Closed{}}) {
		t.Errorf("they heard %#v and %#v", brief, lasting)
	}
}

func TestMalformedArgumentsNeverReachAService(t *testing.T) {
	var served []int
	s := New(call.Spec[int, int]{Name: "count"}, Policy{}, func(_ context.Context, c Call[int, int]) error {
		served = append(served, c.Args)
		return nil
	})
	_, refused := errors.AsType[Refusal](s.Serve(t.Context(), call.Pack("no number"), nil))
	if err := s.Serve(t.Context(), call.Pack(7), nil); !refused || err != nil || !slices.Equal(served, []int{7}) {
		t.Errorf("refused is %v, the error is %v, and it served %v", refused, err, served)
	}
}
