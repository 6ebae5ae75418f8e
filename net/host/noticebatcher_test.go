package host

import (
	"testing"

	"tted/net/internal/document"
	"tted/net/internal/wire"
)

func TestANoticeStartsWithTheBranchAndTheReadersOwnFile(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "", "b", "", "c", "", "d", "", "e", "", "gone", "")
	ownerLink := e.ownerLink()
	for _, path := range []string{"a", "b", "c", "d", "e", "gone"} {
		ownerLink.open(path)
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	held, docs := map[*hostedDoc][]document.News{}, map[string]*hostedDoc{}
	for _, r := range e.docs {
		held[r], docs[r.path] = []document.News{{Event: document.Merged}}, r
	}
	held[docs["gone"]] = []document.News{{Event: document.Orphaned}}
	batcher, tree := noticeBatcher{project: e.project}, treeChanges{switchedTo: "the branch main", came: 30}
	const branch, lost, count = "git switched to the branch main; ", "the disk has lost gone, whose text here is kept; ", "files in the folder: 30 new, 0 gone"
	for in, want := range map[string]string{
		"":     branch + "merged changes on disk to a, b, c and 2 more; " + lost + count,
		"e":    branch + "merged changes on disk to e, a, b and 2 more; " + lost + count,
		"gone": branch + lost + "merged changes on disk to a, b, c and 2 more; " + count,
	} {
		reader := &peer{member: &member{rights: rights{Role: wire.Owner}}, in: docs[in]}
		if got := batcher.sum(tree, held, reader).Text; got != want {
			t.Errorf("in %q the notice is\n%s, want\n%s", in, got, want)
		}
	}
}
