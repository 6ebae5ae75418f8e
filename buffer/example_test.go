package buffer_test

import (
	"fmt"

	"tted/buffer"
	"tted/ttf"
)

// Two copies edit at once, and each takes the other's transformed operation.
func Example() {
	here := buffer.New("abcd")
	there := here.Snapshot()
	mine, theirs := ttf.Transform(here.Delete(1, 1, 3), there.Insert(2, 2, "X"))
	fmt.Println(here.Apply(theirs), there.Apply(mine))
	fmt.Println(here, there)
	// Output:
	// <nil> <nil>
	// aXd aXd
}
