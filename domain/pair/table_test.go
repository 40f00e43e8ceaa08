package pair

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/fixture"
)

func tableOf(u func(r float64) float64, rows int, from, to float64) Table {
	t := Table{R: floats.Span(make([]float64, rows), from, to), Warm: 1}
	for _, r := range t.R {
		t.Energy = append(t.Energy, u(r))
	}
	return t
}

func tableModel(t testing.TB, table Table, cutoff float64, truncation Truncation, k domain.Kernel) *Model {
	t.Helper()
	m, warnings, err := FromTable(table, cutoff, truncation, k)
	if err != nil || len(warnings) > 0 {
		t.Fatal(err, warnings)
	}
	return m
}

func TestATableGivesTheEnergiesAndPressuresOfItsFormula(t *testing.T) {
	eachModel(t, func(t *testing.T, formula *Model) {
		p := &formula.whole
		if !p.NeedsCutoff() {
			return
		}
		table := tableOf(p.energy, 8000, max(p.core, 0.1), 10)
		table.HardCore = p.core > 0
		truncation := Cut
		switch {
		case formula.traits.Longer != nil:
			truncation = None
		case formula.tail != 0:
			truncation = Tail
		case formula.slope != 0:
			truncation = ForceShift
		case formula.offset != 0:
			truncation = Shift
		}
		m := tableModel(t, table, formula.Cutoff, truncation, domain.Kernel(formula.Path))
		random := rand.New(rand.NewPCG(1, 2))
		c := fixture.Shaken(formula, fixture.Tilted(6), 0.35, random)
		exact, _ := formula.Totals(&c)
		own, sampled := m.Totals(&c)
		if math.Abs(own.Terms[0].Energy-exact.Terms[0].Energy) > 1e-6 || math.Abs(own.Terms[1].Energy-exact.Terms[1].Energy) > 1e-4 || !scalar.EqualWithinAbsOrRel(own.Virial, exact.Virial, 1e-4, 1e-7) {
			t.Errorf("the table gives %+v, and the formula %+v", own, exact)
		}
		if !scalar.EqualWithinAbsOrRel(sampled.Terms[0].Energy, exact.Terms[0].Energy, 1e-4, 2e-6) || !scalar.EqualWithinAbsOrRel(sampled.Virial, exact.Virial, 1e-2, 2e-5) {
			t.Errorf("the kernel gives %+v, and the formula %+v", sampled, exact)
		}
		if m.potential.core != formula.potential.core || (m.potential.depth > 0) != (formula.potential.depth > 0) {
			t.Errorf("the core is %v and the depth %v", m.potential.core, m.potential.depth)
		}
		systems := [2]domain.System{m.NewSystem(&c), formula.NewSystem(&c)}
		for range 100 {
			change := fixture.RandomChange(&c, random)
			change.Ceiling = 30
			var costs [2]float64
			for i, s := range systems {
				s.Try(&change)
				costs[i] = min(change.Next.Energy-c.Energy, change.Ceiling)
			}
			if math.Abs(costs[0]-costs[1]) > 5e-4 {
				t.Fatalf("%+v costs %v by the table, and %v by the formula", change, costs[0], costs[1])
			}
		}
	})
}

func TestAZeroInTheLastRowIsAStep(t *testing.T) {
	p := LennardJones(1, 1)
	table := tableOf(p.energy, 1000, 0.5, 2.5)
	table.Energy[999] = 0
	got, want := tableModel(t, table, 2.5, Shift, 0), New(p, 2.5, Shift, 0)
	for _, r := range []float64{1, 2.499} {
		if math.Abs(got.PairEnergy(r)-want.PairEnergy(r)) > 1e-8 {
			t.Errorf("u(%v) = %v, want %v", r, got.PairEnergy(r), want.PairEnergy(r))
		}
	}
}

func TestDoubtfulTablesAreRefusedOrWarnedOf(t *testing.T) {
	lj := LennardJones(1, 1).energy
	wall := func(r float64) float64 { return math.Max(0, math.Copysign(1e6, 1-r)) - 1/(r*r) }
	for _, test := range []struct {
		table      Table
		cutoff     float64
		truncation Truncation
		want       string
	}{
		{tableOf(lj, 5, 0.8, 3), 3, Cut, "only 5 rows"},
		{tableOf(lj, 500, 1.1, 3), 3, Cut, "nothing keeps particles apart"},
		{tableOf(lj, 500, 0.8, 3), 4, Cut, "short of the cutoff"},
		{tableOf(lj, 500, 0.8, 3), 0.9, Cut, "does not reach beyond the size"},
		{tableOf(lj, 500, 0.8, 3), 3, Tail, "what lies beyond is uncertain"},
		{tableOf(func(r float64) float64 { return 1 / r }, 500, 0.1, 3), 3, Tail, "tail is infinite"},
		{tableOf(wall, 200000, 0.5, 3), 3, Cut, "changes too abruptly"},
		{tableOf(lj, 30, 0.8, 3), 3, Cut, "so coarse or rough"},
	} {
		_, warnings, err := FromTable(test.table, test.cutoff, test.truncation, 0)
		if err != nil {
			warnings = append(warnings, err.Error())
		}
		if len(warnings) != 1 || !strings.Contains(warnings[0], test.want) {
			t.Errorf("got %q, want %q", warnings, test.want)
		}
	}
}

// BenchmarkTranslation compares the trials of a table with those of its formula, in a liquid.
func BenchmarkTranslation(b *testing.B) {
	p := LennardJones(1, 1)
	for _, k := range domain.Kernels() {
		for name, m := range map[string]*Model{
			"formula": New(p, 3, Tail, k), "table": tableModel(b, tableOf(p.energy, 5000, 0.5, 6), 3, Tail, k),
		} {
			b.Run(k.String()+"/"+name, func(b *testing.B) {
				random := rand.New(rand.NewPCG(1, 2))
				c := fixture.Shaken(m, domain.Cuboid(8.5, 8.5, 8.5), 0.815, random)
				s := m.NewSystem(&c)
				for b.Loop() {
					s.Try(&domain.Change{Kind: domain.Translate, Index: random.IntN(500), To: fixture.RandomPoint(random)})
				}
			})
		}
	}
}
