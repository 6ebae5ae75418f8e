package save

import (
	"errors"
	"testing"

	"tted/internal/service"
	"tted/internal/service/servicetest"
	"tted/internal/session"
	"tted/internal/testkit"
)

func TestEveryUnsavedFileThatTheCallerKnowsOfIsTried(t *testing.T) {
	for role, hiddenSaves := range map[session.Role]int{session.Writer: 0, session.Owner: 1} {
		unsaved := service.Info{Unsaved: true}
		full, last := &servicetest.Document{State: unsaved, Failure: errors.New("it is full")}, &servicetest.Document{State: unsaved}
		saved, hidden := new(servicetest.Document), &servicetest.Document{State: service.Info{Unsaved: true, Hidden: true}}
		project := &servicetest.Project{Open: []service.Document{full, saved, full, hidden, last}}
		var err error
		Start(servicetest.Caller{Service: Service(project), Person: service.Person{Role: role}}, func(end error) { err = end })
		testkit.WantError(t, err, "2 files were not saved; it is full")
		if saved.Saves != 0 || hidden.Saves != hiddenSaves || last.Saves != 1 {
			t.Errorf("role %d: the saves are %d, %d and %d", role, saved.Saves, hidden.Saves, last.Saves)
		}
	}
}
