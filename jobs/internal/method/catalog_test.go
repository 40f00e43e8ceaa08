package method

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/internal/fixture"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/lammps"
	"github.com/binodal/binodal/jobs/internal/model"
)

var update = flag.Bool("update", false, "rewrite the table in docs/models.md")

// kinds returns a model of each kind that the needs tell apart, with its heading.
func kinds(t *testing.T) (headings []string, models []*model.Model) {
	const lennardJones = `potential = "lennard-jones", cutoff = 2.5, truncation = "cut"`
	for _, kind := range [][2]string{
		{"Soft pairs that attract", lennardJones},
		{"Embedded atoms", `potential = "eam/alloy", file = "metal"`},
		{"Soft pairs that repel", `potential = "soft-sphere", exponent = 12, cutoff = 2.5, truncation = "cut"`},
		{"A core with a well", `potential = "square-well", width = 1.5`},
		{"Hard spheres", `potential = "hard-sphere"`},
		{"Molecules", `molecule = "spc/e"`},
		{"Species", lennardJones + `, species = [{ name = "A" }, { name = "B" }]`},
		{"Diameters", lennardJones + `, diameters = { min = 0.8, max = 1.2 }`},
		{"Ising", `potential = "ising"`},
		{"Potts", `potential = "potts", states = 3`},
	} {
		var job keys.Job
		if err := jobfile.Decode(&job, kind[0], []byte("model = { "+kind[1]+" }"), nil); err != nil {
			t.Fatal(err)
		}
		var source *model.Source
		if job.Model.File.Given() {
			source = &model.Source{Element: &lammps.Element{EmbeddedAtom: manybody.EmbeddedAtom(fixture.Metal())}}
		}
		b, err := model.NewBuilder(&job.Model, source, domain.Kernels()[0])
		if err != nil {
			t.Fatal(err)
		}
		if job.Model.Molecule.Given() {
			if err := b.ReadSource("", nil); err != nil {
				t.Fatal(err)
			}
		}
		m, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		headings, models = append(headings, kind[0]), append(models, &m)
	}
	return headings, models
}

func table(t *testing.T) string {
	headings, models := kinds(t)
	text := "| Method | " + strings.Join(headings, " | ") + " |\n|---|" + strings.Repeat(":-:|", len(models)) + "\n"
	var reasons []string
	for _, e := range catalog() {
		text += strings.TrimSpace("| `"+e.name+"` "+e.use) + " |"
		for _, m := range models {
			lack := e.lack(m)
			if lack == "" {
				text += " ✓ |"
				continue
			}
			if !slices.Contains(reasons, lack) {
				reasons = append(reasons, lack)
			}
			text += fmt.Sprintf(" %d |", slices.Index(reasons, lack)+1)
		}
		text += "\n"
	}
	text += "\n"
	for i, reason := range reasons {
		text += fmt.Sprintf("%d. %s%s.\n", i+1, strings.ToUpper(reason[:1]), reason[1:])
	}
	return text
}

func TestTheManualHasTheTableOfMethodsAndModels(t *testing.T) {
	const page, start, end = "../../../docs/models.md", "<!-- table: start -->\n", "<!-- table: end -->\n"
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	before, rest, _ := strings.Cut(string(text), start)
	got, after, _ := strings.Cut(rest, end)
	if *update {
		got = table(t)
		if err := os.WriteFile(page, []byte(before+start+got+end+after), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(table(t), got); diff != "" {
		t.Errorf("run this test with -update:\n%s", diff)
	}
}
