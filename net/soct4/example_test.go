package soct4_test

import (
	"fmt"

	"tted/net/soct4"
	"tted/ttf"
)

// Two sites insert at once. The sequencer moves the later batch past the earlier.
func Example() {
	order := soct4.NewSequencer(0)
	for _, op := range []ttf.Op{ttf.Insert(1, 0, "ab"), ttf.Insert(2, 0, "x")} {
		site := soct4.NewSite(soct4.State{ID: op.Site()})
		site.Edit(op)
		batch, _ := site.Next()
		entry, _ := order.Prepare(batch)
		order.Append(entry)
		fmt.Println(entry.Seq, entry.Op)
	}
	// Output:
	// 1 1:[ins 0 "ab"]
	// 2 2:[ins 2 "x"]
}
