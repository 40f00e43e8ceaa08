package jobs

import (
	"embed"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"
	"text/tabwriter"

	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/fault"
)

// Each example starts with a comment, whose first line is its summary.
//
//go:embed examples/*.toml
var exampleFiles embed.FS

type example struct{ name, text string }

// examples returns the built-in jobs, in order of name.
func examples() []example {
	// Neither call can fail on embedded files.
	files, _ := fs.Glob(exampleFiles, "examples/*.toml")
	list := make([]example, len(files))
	for i, file := range files {
		data, _ := exampleFiles.ReadFile(file)
		list[i] = example{strings.TrimSuffix(path.Base(file), ".toml"), string(data)}
	}
	return list
}

// ListExamples prints the name and the summary of each built-in job to w.
func ListExamples(w io.Writer) error {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, e := range examples() {
		summary, _, _ := strings.Cut(e.text, "\n")
		fmt.Fprintf(columns, "%s\t%s\n", e.name, strings.TrimPrefix(summary, "# "))
	}
	return columns.Flush()
}

// PrintExample prints the built-in job of a name to w.
func PrintExample(w io.Writer, name string) error {
	name = strings.TrimSuffix(name, ".toml")
	var valid []string
	for _, e := range examples() {
		if text.Fold(e.name) == text.Fold(name) {
			_, err := io.WriteString(w, e.text)
			return err
		}
		valid = append(valid, e.name)
	}
	hint := "binodal example lists them"
	if nearest, ok := text.Nearest(name, valid); ok {
		hint = "did you mean " + nearest + "?"
	}
	return fault.BadInput(fmt.Errorf("there is no example %s; %s", text.Quote(name), hint))
}
