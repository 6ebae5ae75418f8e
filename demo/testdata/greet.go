package main

import "fmt"

// greet
func greet(name string) string {

}

func main() {
	for _, name := range people() {
		fmt.Println(greet(name))
	}
}

func people() []string {
	return []string{
		"host",
		"guest",
	}
}
