package output

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/io/internal/table"
)

const printWidth = 120

// Print writes the findings for a person at a terminal: results, the first short
// table, the names of the others, and last, where they will be seen, the warnings.
func Print(w io.Writer, f result.Findings) error {
	var others, warnings string
	paragraphs := []string{resultsText(f.Results, f.Units)}
	for _, t := range f.Tables {
		name := t.Name + ".csv"
		if t.Title != "" {
			name = fmt.Sprintf("%s (%s)", t.Title, name)
		}
		if rows := table.Rows(t); rows > table.Short || rows > 0 && len(paragraphs) > 1 {
			others += fmt.Sprintf("%s: %d %s, not shown\n", human.Line(name), rows, []string{"row", "rows"}[min(rows, 2)-1])
		} else if rows > 0 {
			paragraphs = append(paragraphs, human.Line(name)+"\n"+table.Text(table.Headed(t, f.Units), printWidth))
		}
	}
	for _, warning := range f.Warnings {
		warnings += "warning: " + human.Line(warning) + "\n"
	}

	var text string
	for _, paragraph := range append(paragraphs, others, warnings) {
		if text != "" && paragraph != "" {
			text += "\n"
		}
		text += paragraph
	}
	_, err := io.WriteString(w, text)
	return err
}

func resultsText(results []result.Quantity, u units.System) string {
	var (
		valid []result.Quantity
		cells []table.Cell
		width int
	)
	for _, q := range results {
		if q.Valid() {
			valid, cells = append(valid, q), append(cells, table.Round(q.Estimate))
			width = max(width, utf8.RuneCountInString(q.Name))
		}
	}
	var out strings.Builder
	for i, number := range table.Align(cells) {
		line := fmt.Sprintf("%-*s  %s   %s", width, valid[i].Name, number, result.Labeled(valid[i].Meaning, u, valid[i].Dimension))
		out.WriteString(strings.TrimRight(human.Line(line), " ") + "\n")
	}
	return out.String()
}
