package ttf_test

import (
	"fmt"

	"tted/ttf"
)

// On "abcd", one site deletes "bc" while another types between the two.
func ExampleTransform() {
	del, ins := ttf.Transform(ttf.Delete(1, 1, 2), ttf.Insert(2, 2, "X"))
	fmt.Println(del)
	fmt.Println(ins)
	// Output:
	// 1:[del 1+1; del 3+1]
	// 2:[ins 2 "X"]
}
