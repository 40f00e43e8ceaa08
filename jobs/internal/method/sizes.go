package method

import (
	"cmp"
	"math"
	"slices"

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
	k, state, name := &j.System, &j.State, j.Method.Name.Peek()
	if j.FiniteSize.Given() || k.Box.Given() || k.Counted() || k.Cells.Given() || k.ClosePacked.Given() || k.Configuration.Given() || j.Method.Phases.Given() {
		return nil
	}
	order := j.Method.OrderParameter.Peek()
	open := name == "critical-point" || name == "track" ||
		name == "multicanonical" && !state.Pressure.Given() && (order == nil || slices.Contains(order, "particles"))
	closed := name == "test-particle" || (name == "integration" || name == "fast-growth") && k.Density.Given()
	if !open && !closed {
		return nil
	}
	m, err := build()
	if err != nil {
		return err
	}
	smallest := m.MinWidth * m.MinWidth * m.MinWidth // volume
	switch {
	case m.Spins != nil && name == "critical-point":
		jobfile.Lend(&j.FiniteSize.Cells, [][]int64{{8, 8, 8}, {12, 12, 12}, {16, 16, 16}}, &j.Method.Name)
	case m.Substance == nil:
	case open:
		edges := []float64{1, 1.2, 1.45}
		if name == "critical-point" {
			edges = []float64{1, 1.25, 1.6}
		}
		for i := range edges {
			edges[i] = model.Rounded(edges[i] * max(7*m.Sigma, 1.05*m.MinWidth))
		}
		jobfile.Lend(&j.FiniteSize.Box, jobfile.Grid{edges}, &j.Method.Name)
	case k.Density.Peek()*smallest > replica.MaxParticles: // the size is then missed
	case k.Lattice.Given():
		jobfile.Lend(&j.FiniteSize.Cells, cellsFor(&m, crystal.Lattice(k.Lattice.Peek()), k.Density.Peek()), &j.Method.Name)
	default:
		n := max(250, int64(cmp.Or(1.01*k.Density.Peek(), 1.5*m.LiquidDensity(nil))*smallest)+1)
		jobfile.Lend(&j.FiniteSize.Particles, []int64{n, 2 * n, 4 * n}, &j.Method.Name)
	}
	return nil
}

// cellsFor returns three blocks of one shape, which is about cubic.
func cellsFor(m *model.Model, lattice crystal.Lattice, density float64) (blocks [][]int64) {
	const fewest = 200
	unit := [3]int{1, 1, 1}
	if !lattice.Cubic() {
		unit = [3]int{2, 1, 1}
	}
	for n := 1; len(blocks) < 3; n++ {
		cells := [3]int{n * unit[0], n * unit[1], n * unit[2]}
		widths := lattice.Box(cells, density).Widths()
		if start.Count(cells, lattice.SitesPerCell()) >= fewest && slices.Min(widths[:]) > crystal.LeastWidth(m.Substance, math.Cbrt(math.Sqrt2/density)) {
			blocks = append(blocks, []int64{int64(cells[0]), int64(cells[1]), int64(cells[2])})
			n += n / 5
		}
	}
	return blocks
}
