package changes

import (
	"fmt"
	"testing"

	"tted/internal/service"
	"tted/internal/service/servicetest"
	"tted/ttf"
)

func TestAFullQueueNotesOnceThatADocumentHasMissedEdits(t *testing.T) {
	q, document := newQueue(), new(servicetest.Document)
	q.maxEdits = 2
	edit := service.Edited{Document: document, Op: ttf.Insert(2, 0, "x")}
	kinds := func() (all string) {
		for _, n := range q.take() {
			all += fmt.Sprintf("%T ", n.what)
		}
		return all
	}
	for range 5 {
		q.hear(edit)
	}
	q.hear(service.Closed{Document: document})
	if got := kinds(); got != "service.Edited service.Edited changes.missed service.Closed " {
		t.Errorf("the full queue has %s", got)
	}
	q.hear(edit)
	if got := kinds(); got != "service.Edited " {
		t.Errorf("the emptied queue has %s", got)
	}
}
