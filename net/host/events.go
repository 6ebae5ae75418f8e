package host

import (
	"tted/internal/service"
	"tted/net/soct4"
)

// Edited and Saved pass a document's events on to the services.
func (r *room) Edited(e soct4.Entry) {
	r.host.events.Publish(service.Edited{Document: documentView{r}, Seq: e.Seq, Op: e.Op})
}

func (r *room) Saved() { r.host.events.Publish(service.Saved{Document: documentView{r}}) }

// listed takes the folder's new list.
func (p *project) listed(paths []string, err error) {
	h := p.host
	came, went := p.listing.Set(paths, err)
	h.watcher.StirAll() // Some open file may have been hidden, or its folder replaced.
	h.mu.Lock()
	defer h.mu.Unlock()
	h.people.changed()
	if came+went > 0 {
		p.digest.listed(came, went)
	}
}
