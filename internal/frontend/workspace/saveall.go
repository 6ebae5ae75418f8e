package workspace

import (
	"errors"
	"fmt"
	"strings"

	"tted/internal/session"
)

// savingAll joins the results of the saves that make up a SaveAll. Those that are
// asked for while one is on its way end with it.
type savingAll struct {
	asked, waiting int
	failures       []string
}

// start saves a file if it is unsaved.
func (a *savingAll) start(s *single) {
	switch status := s.Status(); {
	case !status.Modified:
	case status.Unnamed:
		a.failures = append(a.failures, "the unnamed text needs a name; save it by itself")
	default:
		if !s.saveAll {
			a.waiting++
		}
		s.saveAll = true
		s.Save(session.Save{})
	}
}

// done takes the result of a part, which is about one file if it has a name.
func (a *savingAll) done(name string, err error) {
	a.waiting--
	switch {
	case err == nil:
	case name == "" || strings.Contains(err.Error(), name):
		a.failures = append(a.failures, err.Error())
	default:
		a.failures = append(a.failures, fmt.Sprintf("%s: %v", name, err))
	}
}

// results has one for each SaveAll, once nothing is on its way.
func (a *savingAll) results() (all []error) {
	if a.waiting > 0 {
		return nil
	}
	var err error
	if a.failures != nil {
		err = errors.New(strings.Join(a.failures, "; "))
	}
	for range a.asked {
		all = append(all, err)
	}
	*a = savingAll{}
	return all
}
