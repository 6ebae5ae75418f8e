package layout

import (
	"context"
	"sync"

	"tted/internal/service"
	"tted/internal/session"
)

// Project is what the services need of a host.
type Project interface {
	// Identity returns a text that is the same each time that a guest comes, and that no other
	// guest has at the same time. It is empty for one who cannot be recognised.
	Identity(guest service.Person) string
	// Has reports whether a file exists, and a person may open it.
	Has(who service.Person, path string) bool
}

// Keeper holds the layouts of one project.
type Keeper struct {
	files store
	mu    sync.Mutex // It is held while a file is written, and is taken after every other lock.
}

// NewKeeper returns a Keeper of the layouts in dir. The folders beside dir must be those of
// other projects, since the least recently used are removed.
func NewKeeper(dir string) *Keeper { return &Keeper{files: store{dir}} }

// Services returns Load and Store.
func (k *Keeper) Services(p Project) []service.Service {
	nameOf := func(who service.Person) string {
		if who.Role == session.Owner {
			return ownerFile
		}
		return guestFile(p.Identity(who))
	}
	load := func(_ context.Context, c service.Call[struct{}, Layout]) error {
		l := k.files.read(nameOf(c.Caller()))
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
		name := nameOf(c.Caller())
		k.mu.Lock()
		defer k.mu.Unlock()
		return k.files.write(name, c.Args)
	}
	policy := service.Policy{Calls: "requests"}
	return []service.Service{service.New(Load, policy, load), service.New(Store, policy, keep)}
}
