package multicanonical

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// plan describes the system, and says what to sample. It may fix the step of the
// moves that run along the axis.
func (r *Run) plan(m domain.Model, setup *replica.Setup) flat.Spec {
	o, start := &r.Options, &setup.Start
	r.System = System{Particles: float64(start.Particles + setup.Scatter), Volume: start.Volume, Dimensions: 3}
	spins := m.Traits().Spins
	lattice := spins != nil
	if lattice {
		r.System.States = spins.States()
	}
	if len(start.Shape) > 0 {
		r.System.Dimensions = len(start.Shape)
		r.System.Area = start.Volume / float64(slices.Max(start.Shape))
	} else {
		widths := start.Box.Widths()
		r.System.Area = start.Volume / slices.Max(widths[:])
	}
	r.System.Ends = [2]float64{math.Inf(-1), math.Inf(1)}

	spec := flat.Spec{Builder: o.Builder, Stride: 16, Size: r.System.Particles, Limits: r.System.Ends, Seek: true, Ratio: 1}
	spec.LongestStep = math.Inf(1)
	switch o.Variable {
	case replica.Particles:
		r.planParticles(&spec, setup)
	case replica.BoxVolume:
		r.planVolume(&spec, m, setup)
	case replica.Magnetization:
		n := r.System.Particles
		r.System.Ends, spec.Limits = [2]float64{-n, n}, [2]float64{-n, n}
		spec.Axis, spec.Stride = replica.Axis{Origin: -n, Width: 2, Reach: 1}, max(16, int(n/32))
	case replica.Energy:
		if lattice {
			r.planLevels(&spec, spins, setup)
		} else {
			r.planBins(&spec, setup, 3)
			spec.Seek, spec.Even, spec.Tilts = false, true, []float64{0}
		}
		for _, temperature := range o.Temperatures {
			spec.Tilts, spec.Even = append(spec.Tilts, setup.Fields.Beta-1/temperature), true
		}
	default:
		spec.Axis, spec.Seek, spec.Even, spec.Tilts = replica.Axis{Width: o.BinWidth, Reach: 3}, false, true, []float64{0}
	}
	spec.Axis.Variable, spec.Dimension = o.Variable, r.variable().dimension
	if o.Stated {
		spec.Fallback = []float64{0}
	}
	if o.Joint {
		spec.Hottest = slices.Max(o.Temperatures)
	}
	if len(o.Range) == 2 {
		spec.Limits = [2]float64{max(o.Range[0], r.System.Ends[0]), min(o.Range[1], r.System.Ends[1])}
		spec.Keep = [2]bool{true, true}
	}
	return spec
}

// usualWidth is that of a bin of a fluid, in ln V or in the energy: about the change in one move.
func usualWidth(v replica.Variable, setup *replica.Setup) float64 {
	n := float64(setup.Start.Particles + setup.Scatter)
	if v == replica.BoxVolume {
		return 0.2 / math.Sqrt(n)
	}
	return max(1, n/500) / setup.Fields.Beta
}

// planBins takes the reach that suits the usual width. With narrower bins, jumps as long are counted.
func (r *Run) planBins(spec *flat.Spec, setup *replica.Setup, reach int) {
	usual := usualWidth(r.Options.Variable, setup)
	width := cmp.Or(r.Options.BinWidth, usual)
	finer := max(1, int(usual/width))
	spec.Axis, spec.Stride = replica.Axis{Width: width, Reach: reach * finer}, spec.Stride*finer
	r.System.Blur = width * width / 12
}

// CheckWidth returns an error if the bins of a fluid's volume or energy are so wide that a peak falls
// in one or two, and a walker sticks at their edges; or so narrow that the counts would be too sparse.
func CheckWidth(setup replica.Setup, o Options) error {
	if o.BinWidth == 0 || o.Variable == replica.Custom {
		return nil
	}
	usual := usualWidth(o.Variable, &setup)
	fault := "too wide for the walkers to pass from bin to bin, or to show the peaks"
	switch {
	case o.BinWidth < usual/20:
		fault = "too narrow for the moves between each pair of bins to be counted"
	case o.BinWidth <= 4*usual:
		return nil
	}
	d := map[replica.Variable]units.Dimension{replica.Energy: units.Energy}[o.Variable]
	return fmt.Errorf("%g is %s: remove it for the default of %.2g, or give from a twentieth of that to four times as much", d.Of(o.BinWidth), fault, d.Of(usual))
}

// planParticles starts from the empty box, which the pressure needs.
func (r *Run) planParticles(spec *flat.Spec, setup *replica.Setup) {
	const densest = 2 // in units of σ⁻³, well beyond close packing
	room := r.System.Volume / cube(setup.Sigma)
	r.System.Ends[0], spec.LongestStep = 0, 0.4*setup.Sigma
	spec.Axis, spec.Stride, spec.Size = replica.Axis{Width: 1, Reach: 1}, max(8, int(room/48)), r.System.Volume
	spec.Limits, spec.Keep[0] = [2]float64{0, max(math.Floor(densest*room), 32)}, true
}

// planVolume keeps between the least box that the cutoff allows and a gas a
// hundred times thinner than an ideal one at the given pressure. One step in
// ln V has to serve all densities, and the liquid sets it.
func (r *Run) planVolume(spec *flat.Spec, m domain.Model, setup *replica.Setup) {
	n, moves := r.System.Particles, &setup.Moves
	if !moves.Rescale.Fixed {
		moves.Rescale.Step, moves.Rescale.Fixed = 0.4/math.Sqrt(n), true
		if m.Traits().Core > 0 {
			moves.Rescale.Step = min(moves.Rescale.Step, 2/n)
		}
	}
	widths := setup.Start.Box.Widths()
	least := r.System.Volume * cube(m.Traits().MinWidth/slices.Min(widths[:]))
	r.planBins(spec, setup, 2)
	spec.Limits = [2]float64{
		max(least*math.Exp(spec.Axis.Width), n*cube(setup.Sigma)/2),
		max(100*n/(setup.Fields.Beta*setup.Fields.Pressure), 2*r.System.Volume),
	}
}

// planLevels looks for a transition if there is a temperature to start from.
// With none at all, it is the whole density of states that is wanted.
func (r *Run) planLevels(spec *flat.Spec, m domain.Spins, setup *replica.Setup) {
	var step float64
	r.System.Ends, step = m.Levels(&setup.Start)
	spec.Axis = replica.Axis{Origin: r.System.Ends[0], Width: step, Reach: 2 * r.System.Dimensions}
	if m.States() == 2 {
		spec.Axis.Reach /= 2
	}
	spec.Limits, spec.Ratio = r.System.Ends, float64(m.States())
	spec.Stride = max(6*spec.Axis.Reach, int(r.System.Particles/step/16))
	if !r.Options.Stated {
		spec.Seek, spec.Even, spec.Keep = false, true, [2]bool{true, len(r.Options.Temperatures) == 0}
	}
}

func cube(x float64) float64 { return x * x * x }
