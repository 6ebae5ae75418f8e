package server

import "time"

// caughtUp guesses whether the server has reported on all that it was sent. The protocol does not say,
// and some servers send nothing for a file whose diagnostics are as they were.
func (p *process) caughtUp() bool {
	if p.ctx.Err() != nil {
		return true
	}
	if p.client.progress() != "" {
		return false
	}
	limits, worked := p.instance.servers.limits, p.client.lastProgress()
	d := &p.documents
	d.mu.Lock()
	defer d.mu.Unlock()
	if time.Since(later(d.lastReport, worked)) < limits.settle {
		return false
	}
	for _, sent := range d.unreported {
		if time.Since(later(sent, worked)) < limits.report {
			return false
		}
	}
	if d.lastReport.After(d.lastSent) {
		return time.Since(d.lastSent) > limits.secondPass
	}
	return time.Since(d.lastSent) > limits.silent
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
