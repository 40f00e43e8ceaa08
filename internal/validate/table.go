package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/atomicfile"
)

const page = "docs/validation.md"

// An entry is the rows of one job. The first begins with a link to it.
type entry struct{ job, rows string }

// into returns the rows of a table, in order of job, with the entry in place of any for its job.
func (e entry) into(table string) (rows string) {
	var entries []entry
	for row := range strings.Lines(table) {
		if link, ok := strings.CutPrefix(row, "| ["); ok {
			job, _, _ := strings.Cut(link, "]")
			entries = append(entries, entry{job, row})
		} else if len(entries) > 0 {
			entries[len(entries)-1].rows += row
		}
	}
	entries = append(slices.DeleteFunc(entries, func(old entry) bool { return old.job == e.job }), e)
	slices.SortStableFunc(entries, func(a, b entry) int { return strings.Compare(a.job, b.job) })
	for _, each := range entries {
		rows += each.rows
	}
	return rows
}

// publish prints the entry, and puts it into the table that a command fills in.
func (e entry) publish(command, header string) error {
	fmt.Print(e.rows)
	start, end := "<!-- "+command+": start -->\n", "<!-- "+command+": end -->\n"
	old, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	before, rest, _ := strings.Cut(string(old), start)
	table, after, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s has lost the comments that mark its table", page)
	}
	return atomicfile.Write(page, []byte(before+start+header+e.into(table)+end+after))
}
