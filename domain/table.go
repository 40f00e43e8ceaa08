package domain

import "github.com/binodal/binodal/domain/internal/kernel"

// TrialTable decides and counts trials that change the macrostate in only a few ways. The kind
// of a trial picks a column of the current row, and one that is accepted leads to another row.
type TrialTable struct {
	Cells   []TrialCell
	Site    int       // where the trials have got to
	Row     int       // the first cell of the current row
	Columns [64]uint8 // by kind
	Steps   [64]int   // by column: the change in Row
}

// TrialCell decides and counts the trials that fall in it.
// It has their Odds of acceptance, out of 2³², and how many were Tried.
type TrialCell = kernel.Cell
