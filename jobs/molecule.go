package jobs

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/forcefield"
	"github.com/binodal/binodal/jobs/internal/model"
)

// ListMolecules prints the name, the title and the citation of each molecule in the library to w.
func ListMolecules(w io.Writer) error {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, m := range append(forcefield.Library(), forcefield.Families()...) {
		fmt.Fprintf(columns, "%s\t%s\t%s\n", m.Name, m.Title, m.Citation)
	}
	return columns.Flush()
}

// PrintMolecule prints to w the file of one of those, or of a GROMACS topology.
func PrintMolecule(w io.Writer, name string) error {
	m, err := model.ReadMolecule("", name)
	if err != nil {
		return fault.BadInput(err)
	}
	_, err = io.WriteString(w, m.Text)
	return err
}
