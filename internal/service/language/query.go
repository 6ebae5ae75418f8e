// Package language answers questions about code, and changes it, with the help of language servers.
package language

import (
	"context"

	"tted/internal/service"
	"tted/internal/service/language/api"
	"tted/internal/service/language/server"
)

// Services returns the services that ask things of the servers.
func Services(_ service.Project, servers *server.Servers) []service.Service {
	query := func(ctx context.Context, c service.Call[api.Request, api.Answer]) error {
		if c.Args.Kind != api.Diagnostics {
			return service.Refusal("the host does not know this request")
		}
		return servers.AnswerDiagnostics(ctx, c)
	}
	return []service.Service{service.New(api.Query, service.Policy{Calls: "language requests"}, query)}
}
