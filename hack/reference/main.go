// Command reference prints docs/reference.md. Names and comments come from the
// API's Go source, and defaults and limits from the CRDs, which are what is enforced.
package main

import (
	"fmt"
	"os"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: reference API-FOLDER CRD-FOLDER")
		os.Exit(2)
	}
	api, err := load(os.Args[1], os.Args[2])
	if err == nil {
		_, err = fmt.Print(render(api))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "reference:", err)
		os.Exit(1)
	}
}
