package fileops

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/servicetest"
	"tted/internal/session"
	"tted/internal/testkit"
)

// host passes each call to the service that it names, and notes the calls that wait for edits.
type host struct {
	services   []service.Service
	afterEdits []string
}

func (h *host) Call(r call.Request) call.Handle {
	if r.AfterEdits {
		h.afterEdits = append(h.afterEdits, r.Service)
	}
	i := slices.IndexFunc(h.services, func(s service.Service) bool { return s.Name == r.Service })
	return servicetest.Caller{Service: h.services[i], Person: service.Person{Name: "ann"}}.Call(r)
}

// recorder is a Project that notes what it is asked to change.
type recorder struct {
	asked   []string
	folders []string
}

func (r *recorder) note(by service.Person, format string, args ...any) {
	r.asked = append(r.asked, by.Name+" "+fmt.Sprintf(format, args...))
}

func (r *recorder) MakeFolder(by service.Person, path string) error {
	r.note(by, "makes %s", path)
	return nil
}

func (r *recorder) Move(by service.Person, from, to string) error {
	r.note(by, "moves %s to %s", from, to)
	return nil
}

func (r *recorder) Remove(by service.Person, target Target) (Removed, error) {
	r.note(by, "removes %s", target.Path)
	return Removed{ID: "7", Path: target.Path}, nil
}

func (r *recorder) Restore(by service.Person, id string) (Removed, error) {
	r.note(by, "restores %s", id)
	return Removed{ID: id, Path: "back"}, nil
}

func (r *recorder) ListRemoved(service.Person) ([]Removed, error)  { return nil, nil }
func (r *recorder) EmptyFolders(context.Context) ([]string, error) { return r.folders, nil }

func TestChangesReachTheProjectWithCleanPaths(t *testing.T) {
	project := &recorder{}
	h := &host{services: Services(project)}
	var answers []Removed
	keep := func(answer Removed, err error) {
		testkit.Check(err)
		answers = append(answers, answer)
	}
	StartMakeFolder(h, "././a/b/", testkit.Check)
	StartMove(h, "./a/", "./.c/", testkit.Check)
	StartRemove(h, "./.c/", keep)
	StartRestore(h, "7", keep)

	if want := []string{"ann makes a/b", "ann moves a to .c", "ann removes .c", "ann restores 7"}; !slices.Equal(project.asked, want) {
		t.Errorf("the project was asked %q, want %q", project.asked, want)
	}
	if want := []Removed{{ID: "7", Path: ".c"}, {ID: "7", Path: "back"}}; !slices.Equal(answers, want) {
		t.Errorf("the answers are %v, want %v", answers, want)
	}
	if want := []string{Move.Name, Remove.Name}; !slices.Equal(h.afterEdits, want) {
		t.Errorf("%q waited for the caller's edits, want %q", h.afterEdits, want)
	}
}

func TestALongListArrivesWholeUpToTheLimit(t *testing.T) {
	folders := make([]string, maxGathered+1)
	for i := range folders {
		folders[i] = strconv.Itoa(i)
	}
	for _, size := range []int{call.MaxElements + 1, maxGathered + 1} {
		var got []string
		StartEmpty(&host{services: Services(&recorder{folders: folders[:size]})}, func(list []string, err error) {
			testkit.Check(err)
			got = list
		})
		if want := folders[:min(size, maxGathered)]; !slices.Equal(got, want) {
			t.Errorf("%d of %d folders arrived, want the first %d", len(got), size, len(want))
		}
	}
}

func TestARefusalSaysWhatFailedAndWhy(t *testing.T) {
	const why = service.Refusal("no folder")
	h := &host{services: Refusing(why)}
	var got []string
	keep := func(err error) {
		if !errors.Is(err, why) {
			t.Errorf("%v is not the refusal", err)
		}
		got = append(got, fmt.Sprint(err))
	}
	StartMakeFolder(h, "a", keep)
	StartMove(h, "a", "b", keep)
	StartRemove(h, "a", func(_ Removed, err error) { keep(err) })
	StartRestore(h, "7", func(_ Removed, err error) { keep(err) })
	want := []string{"cannot make the folder a: no folder", "cannot move a to b: no folder", "cannot delete a: no folder", "no folder"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAViewerMayOnlyListEmptyFolders(t *testing.T) {
	for _, s := range Services(&recorder{}) {
		if needsWriter := s.Role == session.Writer; needsWriter == (s.Name == Empty.Name) {
			t.Errorf("%s needs the role %v", s.Name, s.Role)
		}
	}
}
