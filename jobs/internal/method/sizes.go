package method

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/replica"
)

// ChooseSizes fills in [finite_size] for a job that gives no size, if its method reaches the bulk by extrapolation.
// The smallest is the least that the cutoff allows, or else at which the usual forms hold.
func ChooseSizes(j *keys.Job, build func() (model.Model, error)) error {
	k, name := &j.System, j.Method.Name.Peek()
	if j.FiniteSize.Given() || k.Box.Given() || k.Counted() || k.Cells.Given() || k.ClosePacked.Given() || k.Configuration.Given() {
		return nil
	}
	lattices := latticesOf(j)
	atDensity := slices.Contains([]string{"integration", "fast-growth", "defects", "lattice-switch"}, name) && k.Density.Given()
	sized := atDensity || opensBox(j) || slices.Contains([]string{"test-particle", "gibbs", "gibbs-duhem", "phase-switch"}, name)
	if phases := j.Method.Phases.Peek(); !sized || len(phases) > 0 && (len(phases) != 2 || fluidsOf(j)+len(lattices) < 2 || name == "integration" && fluidsOf(j) > 0) {
		return nil
	}
	m, err := build()
	if err != nil {
		return err
	}
	smallest := m.MinWidth * m.MinWidth * m.MinWidth // volume
	switch by := &j.Method.Name; {
	case m.Spins != nil && name == "critical-point":
		jobfile.Lend(&j.FiniteSize.Cells, [][]int64{{8, 8, 8}, {12, 12, 12}, {16, 16, 16}}, by)
	case len(m.Species) > 0 && name == "critical-point":
		jobfile.Lend(&j.FiniteSize.Box, jobfile.Grid{critical.Edges(model.Rounded(max(7*m.Sigma, 1.05*m.MinWidth)))}, by)
	case m.Substance == nil:
	case opensBox(j):
		least := max(7*m.Sigma, 1.05*m.MinWidth)
		edges := []float64{least, 1.2 * least, 1.45 * least}
		if name == "critical-point" {
			least, _ = critical.SmallestEdge(m.Substance, m.HasTail())
			edges = critical.Edges(least)
		}
		for i := range edges {
			edges[i] = model.Rounded(edges[i])
		}
		jobfile.Lend(&j.FiniteSize.Box, jobfile.Grid{edges}, by)
	case k.Density.Peek()*smallest > replica.MaxParticles: // the size is then missed
	case len(lattices) > 0:
		chooseCells(j, &m, lattices)
	case name == "gibbs": // whose liquid has a part of the particles
		n := max(500, int64(2.5*m.LiquidDensity(nil)*smallest)+1)
		jobfile.Lend(&j.FiniteSize.Particles, []int64{n, 2 * n, 4 * n}, by)
		if !k.Density.Given() {
			jobfile.Lend(&k.Density, model.Rounded(0.38*m.LiquidDensity(nil)), by)
		}
	default:
		n := max(250, int64(cmp.Or(1.01*k.Density.Peek(), 1.5*m.LiquidDensity(nil))*smallest)+1)
		jobfile.Lend(&j.FiniteSize.Particles, []int64{n, 2 * n, 4 * n}, by)
	}
	return nil
}

// opensBox reports whether particles enter and leave the box of a job's method.
func opensBox(j *keys.Job) bool {
	name, order := j.Method.Name.Peek(), j.Method.OrderParameter.Peek()
	return name == "critical-point" || name == "track" && !j.Method.Phases.Given() ||
		name == "multicanonical" && !j.State.Pressure.Given() && (order == nil || slices.Contains(order, "particles"))
}

func latticesOf(j *keys.Job) (lattices []crystal.Lattice) {
	for _, word := range append(slices.Clone(j.Method.Phases.Peek()), j.System.Lattice.Peek()) {
		if lattice, named := start.LatticeNamed(word); named {
			lattices = append(lattices, lattice)
		}
	}
	return lattices
}

func fluidsOf(j *keys.Job) int {
	return len(slices.DeleteFunc(slices.Clone(j.Method.Phases.Peek()), func(word string) bool { return !start.FluidNamed(word) }))
}

// GrowsCutoff reports whether a series of sizes can reach the untruncated potential with a cutoff in proportion to the
// edge. That suits a fluid, whose remainder falls smoothly with it.
func GrowsCutoff(j *keys.Job) bool {
	name := j.Method.Name.Peek()
	fluids := name == "test-particle" || name == "gibbs" || name == "gibbs-duhem" && fluidsOf(j) == 2 && !j.Method.Parameter.Given()
	return j.Model.Truncation.Peek() == "none" && name != "critical-point" && (fluids || opensBox(j) && !slices.Contains(j.Method.OrderParameter.Peek(), "custom"))
}

// chooseCells takes sizes of one shape. A switch gets only two, since its cost grows so fast.
func chooseCells(j *keys.Job, m *model.Model, lattices []crystal.Lattice) {
	name, density, by := j.Method.Name.Peek(), j.System.Density.Peek(), &j.Method.Name
	if density == 0 {
		density = 1.5 * m.LiquidDensity(nil)
	}
	fits := func(s crystal.Structure) bool {
		widths := s.Box.Widths()
		return slices.Min(widths[:]) > crystal.LeastWidth(m.Substance, math.Cbrt(math.Sqrt2/density))
	}
	fewest, sizes := 200.0, 3
	if name == "phase-switch" {
		fewest = 100
	}
	if name == "phase-switch" || name == "lattice-switch" {
		sizes = 2
	}
	var blocks [][]int64
	if len(lattices) == 2 && lattices[0].ClosePacked() && lattices[1].ClosePacked() && name != "gibbs-duhem" {
		for n := 6; len(blocks) < sizes; n += 6 {
			if s, _ := crystal.FCC.Stacked([3]int{n, n, n}, density); fits(s) {
				blocks = append(blocks, []int64{int64(n), int64(n), int64(n)})
			}
		}
		jobfile.Lend(&j.FiniteSize.ClosePacked, blocks, by)
		return
	}
	lattice, unit := lattices[0], [3]int{1, 1, 1}
	if slices.Contains(lattices, crystal.HCP) {
		lattice, unit = crystal.HCP, [3]int{2, 1, 1}
	} else if len(lattices) == 2 && name != "gibbs-duhem" { // which have the cells of bcc
		lattice = crystal.BCC
	}
	for n := 1; len(blocks) < sizes; n++ {
		cells := [3]int{n * unit[0], n * unit[1], n * unit[2]}
		box := lattice.Box(cells, density)
		if lattice == crystal.BCC && len(lattices) == 2 { // which Bain's stretch narrows
			box = box.Scaled(0.89)
		}
		if start.Count(cells, lattice.SitesPerCell()) >= fewest && fits(crystal.Structure{Box: box}) {
			blocks = append(blocks, []int64{int64(cells[0]), int64(cells[1]), int64(cells[2])})
			n += n / 5
		}
	}
	jobfile.Lend(&j.FiniteSize.Cells, blocks, by)
}
