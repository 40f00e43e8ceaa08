package main

import "testing"

func TestOnlyTheRowsOfOneJobAreReplaced(t *testing.T) {
	table := "| Job |\n|---|\n| [c] old\n|  | older\n| [d] 1\n|  | 2\n"
	table = entry{"a-b", "| [a-b] 2\n| [a-b] 1\n"}.into(table)
	table = entry{"c", "| [c] new\n"}.into(table)
	if table != "| [a-b] 2\n| [a-b] 1\n| [c] new\n| [d] 1\n|  | 2\n" {
		t.Errorf("got\n%s", table)
	}
}
