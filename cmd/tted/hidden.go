package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strconv"

	"tted/internal/disk/folder"
)

// printHidden writes a line for each path that a folder does not share: the path, a tab and the reason.
func printHidden(out io.Writer, dir string) error {
	f, err := folder.Open(dir)
	if err != nil {
		return err
	}
	hidden, listErr := f.Hidden(context.Background())
	w := bufio.NewWriter(out)
	for _, h := range hidden {
		_, _ = fmt.Fprintf(w, "%s\t%s\n", quoteIfOdd(h.Path), quoteIfOdd(h.Reason)) // Flush has any error.
	}
	if err := w.Flush(); err != nil {
		return fmt.Errorf("cannot print the list: %w", err)
	}
	if listErr != nil {
		return fmt.Errorf("the list is incomplete: %w", listErr)
	}
	return nil
}

// quoteIfOdd quotes a text as Go does if it has a quote, a backslash or anything that cannot be printed.
func quoteIfOdd(text string) string {
	if quoted := strconv.Quote(text); quoted != `"`+text+`"` {
		return quoted
	}
	return text
}
