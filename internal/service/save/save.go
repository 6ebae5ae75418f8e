// Package save is the service that saves every unsaved file, whoever has it open.
package save

import (
	"context"
	"fmt"

	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/session"
)

// Spec has no answers. The call ends once every file has been tried.
var Spec = call.Spec[struct{}, struct{}]{Name: "save-all"}

// Service saves a project's files, but none over a clash. One that fails does not stop the rest.
func Service(project service.Project) service.Service {
	policy := service.Policy{Role: session.Writer, Calls: "saves"}
	return service.New(Spec, policy, func(_ context.Context, c service.Call[struct{}, struct{}]) error {
		var failures []error
		for _, d := range project.Documents() {
			by := c.Caller()
			if info := d.Info(); !info.Unsaved || info.Hidden && by.Role != session.Owner {
				continue
			}
			if err := d.Save(by); err != nil {
				failures = append(failures, err)
			}
		}
		switch len(failures) {
		case 0:
			return nil
		case 1:
			return failures[0]
		}
		return fmt.Errorf("%d files were not saved; %w", len(failures), failures[0])
	})
}

// Start calls the service, with the caller's edits so far.
func Start(caller call.Caller, done func(error)) call.Handle {
	request := Spec.Request(struct{}{}, func(struct{}) {}, done)
	request.Doing, request.AfterEdits = "save", true
	return caller.Call(request)
}
