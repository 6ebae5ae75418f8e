package tabs_test

import (
	"strings"
	"testing"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/loop"
	"tted/editor/internal/quota"
	"tted/editor/internal/window/tabs"
	"tted/internal/session"
)

func TestEachGuestsCopyOfAnExternalTextCounts(t *testing.T) {
	pool := quota.NewPool(quota.Limits{Each: 8 << 20, All: 3 << 20}, 1)
	join := func() *tabs.List {
		l := tabs.NewList(&featuretest.Workspace{}, nil, loop.New(t.Context(), pool.Join(t.Context())), 4)
		l.ReadExternal = func(_ string, done func(string, error)) { done(strings.Repeat("x", 1<<20), nil) }
		return l
	}
	open := func(l *tabs.List) (err error) {
		l.Open(doc.ExternalPath("go/big.go"), func(_ *doc.Doc, failed error) { err = failed })
		return err
	}
	first, second := join(), join()
	if err := open(first); err != nil {
		t.Fatal(err)
	}
	if err := open(second); err == nil || !strings.HasPrefix(err.Error(), "go/big.go would be over the limit") {
		t.Errorf("the second copy gave %v", err)
	}
	first.Close(first.First(), session.Drop{})
	if err := open(second); err != nil {
		t.Errorf("closing the first copy left no room: %v", err)
	}
}
