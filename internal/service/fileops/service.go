package fileops

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"tted/internal/service"
	"tted/internal/session"
)

// Project is the folder that the services change. It judges what a person may do there.
type Project interface {
	MakeFolder(by service.Person, path string) error
	Move(by service.Person, from, to string) error
	Remove(by service.Person, target Target) (Removed, error)
	ListRemoved(by service.Person) ([]Removed, error)
	Restore(by service.Person, id string) (Removed, error)
	EmptyFolders(ctx context.Context) ([]string, error)
}

// partSize is how many paths one answer holds.
const partSize = 256

// Services returns the host's end of every Spec.
func Services(p Project) []service.Service {
	writing := service.Policy{Role: session.Writer, Calls: "changes to files"}
	return []service.Service{
		service.New(MakeFolder, writing, func(_ context.Context, c service.Call[Target, struct{}]) error {
			return explain(p.MakeFolder(c.Caller(), clean(c.Args.Path)), "make the folder %.200s", c.Args.Path)
		}),
		service.New(Move, writing, func(_ context.Context, c service.Call[Paths, struct{}]) error {
			return explain(p.Move(c.Caller(), clean(c.Args.From), clean(c.Args.To)), "move %.200s to %.200s", c.Args.From, c.Args.To)
		}),
		service.New(Remove, writing, func(_ context.Context, c service.Call[Target, Removed]) error {
			removed, err := p.Remove(c.Caller(), Target{clean(c.Args.Path), c.Args.OnlyFile})
			if err == nil {
				c.Answer(removed)
			}
			return explain(err, "delete %.200s", c.Args.Path)
		}),
		service.New(Restore, writing, func(_ context.Context, c service.Call[Choice, Removed]) error {
			restored, err := p.Restore(c.Caller(), c.Args.ID)
			if err == nil {
				c.Answer(restored)
			}
			return err
		}),
		service.New(ListRemoved, writing, func(_ context.Context, c service.Call[struct{}, []Removed]) error {
			list, err := p.ListRemoved(c.Caller())
			answerInParts(c, list)
			return explain(err, "list the deleted files")
		}),
		service.New(Empty, service.Policy{Calls: "lists of folders"}, func(ctx context.Context, c service.Call[struct{}, []string]) error {
			list, err := p.EmptyFolders(ctx)
			answerInParts(c, list)
			return explain(err, "list the folders")
		}),
	}
}

// clean drops a leading "./", and the "/" that a folder's name may be typed with.
func clean(path string) string {
	for strings.HasPrefix(path, "./") {
		path = path[2:]
	}
	return strings.TrimSuffix(path, "/")
}

func explain(err error, doing string, args ...any) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot %s: %w", fmt.Sprintf(doing, args...), err)
}

func answerInParts[T any](c service.Call[struct{}, []T], all []T) {
	for part := range slices.Chunk(all, partSize) {
		if !c.Answer(part) {
			return
		}
	}
}

// Refusing returns the services of a host that has no folder. Its lists are empty, and it
// refuses every change for the given reason.
func Refusing(why service.Refusal) []service.Service { return Services(refusing{why}) }

type refusing struct{ why error }

func (r refusing) MakeFolder(service.Person, string) error         { return r.why }
func (r refusing) Move(service.Person, string, string) error       { return r.why }
func (r refusing) Remove(service.Person, Target) (Removed, error)  { return Removed{}, r.why }
func (r refusing) Restore(service.Person, string) (Removed, error) { return Removed{}, r.why }
func (refusing) ListRemoved(service.Person) ([]Removed, error)     { return nil, nil }
func (refusing) EmptyFolders(context.Context) ([]string, error)    { return nil, nil }
