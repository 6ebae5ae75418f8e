package host

import (
	"tted/internal/service"
	"tted/net/soct4"
)

// Edited and Saved pass a document's events on to the services.
func (r *hostedDoc) Edited(e soct4.Entry) {
	r.host.events.Publish(service.Edited{Document: documentView{r}, Seq: e.Seq, Op: e.Op})
}

func (r *hostedDoc) Saved() { r.host.events.Publish(service.Saved{Document: documentView{r}}) }
