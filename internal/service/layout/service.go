package layout

import (
	"context"

	"tted/internal/service"
	"tted/internal/session"
)

// Project is what the services need of a host.
type Project interface {
	// Identity returns a text that is the same each time that a guest comes, and that no other
	// guest has. It is empty for one who cannot be recognised.
	Identity(guest service.Person) string
	// Has reports whether a file exists, and a person may open it.
	Has(who service.Person, path string) bool
}

// Services returns Load and Store for one project, whose layouts are kept in dir. The folders
// beside dir must be those of other projects, since the least recently used are removed.
func Services(p Project, dir string) []service.Service {
	files := store{dir}
	nameOf := func(who service.Person) string {
		if who.Role == session.Owner {
			return ownerFile
		}
		return guestFile(p.Identity(who))
	}
	load := func(_ context.Context, c service.Call[struct{}, Layout]) error {
		l := files.read(nameOf(c.Caller()))
		for i, tab := range l.Tabs {
			if !p.Has(c.Caller(), tab.Path) {
				l.Tabs[i] = Tab{}
			}
		}
		c.Answer(l)
		return nil
	}
	keep := func(_ context.Context, c service.Call[Layout, struct{}]) error {
		if err := c.Args.Check(); err != nil {
			return service.Refusal(err.Error())
		}
		return files.write(nameOf(c.Caller()), c.Args)
	}
	policy := service.Policy{Calls: "requests"}
	return []service.Service{service.New(Load, policy, load), service.New(Store, policy, keep)}
}
