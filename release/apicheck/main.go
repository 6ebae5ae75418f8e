// Command apicheck lists the changes between two trees of a module that would
// break a program outside the module.
//
//	apicheck OLD NEW
//
// It compares the API as such a program sees it. A type is known by the public
// names that lead to it, so internal packages and their types may be moved,
// split and renamed freely. The exit status is 1 if there is a break.
package main

import (
	"fmt"
	"os"
)

// opaque lists the functions and methods whose results are documented as only
// for passing on. What lies behind those types is not part of the API.
var opaque = []string{"tted/net/host.Host.OwnerDoor"}

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: apicheck OLD NEW")
		os.Exit(2)
	}
	var trees []*api
	for _, dir := range os.Args[1:] {
		tree, err := load(dir)
		if err != nil {
			fmt.Fprintf(os.Stderr, "apicheck: cannot load %s: %v\n", dir, err)
			os.Exit(2)
		}
		trees = append(trees, tree)
	}
	breaks := compare(trees[0], trees[1], opaque)
	for _, line := range breaks {
		fmt.Println(line)
	}
	if len(breaks) > 0 {
		os.Exit(1)
	}
}
