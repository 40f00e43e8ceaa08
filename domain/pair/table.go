package pair

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/spline"
)

// Table is a pair potential given by its values.
type Table struct {
	// R is positive and rises. Any zeros at the end of Energy say that the potential has ended.
	R, Energy []float64
	// HardCore forbids distances below the first. Otherwise the potential goes on as a power of r.
	HardCore bool
	// Warm is k_B·T. If nothing attracts it stands in for the depth, and gives a particle its size.
	Warm float64
	// Accepted spares a table that a run has already used the test of its tail.
	Accepted bool
}

// rows is the number up to the first of the zeros at the end.
func (t *Table) rows() int {
	n := len(t.R)
	for n > 1 && t.Energy[n-1] == 0 && t.Energy[n-2] == 0 {
		n--
	}
	return n
}

// Vanishes reports whether the particles do not interact at all.
func (t *Table) Vanishes() bool {
	return !t.HardCore && t.rows() == 1 && t.Energy[0] == 0
}

// A tabulated is a table, interpolated and continued both ways.
type tabulated struct {
	*spline.Spline
	energies     []float64
	inner, outer float64   // the exponents n of r⁻ⁿ before the first knot and after the last
	moments      []float64 // by knot: ∫ r²·u dr from there on
	hard         bool      // the first cubic goes on into the core, for the kernel's first piece
	scale        float64   // the depth, or else a thermal energy
	drop         float64   // of a step to the zeros at the end, if that lies within the cutoff
}

// FromTable interpolates a table, and truncates it.
// It also returns what a user should be warned of. With [None] the cutoff may be 0, for its [Potential.Reach].
func FromTable(t Table, cutoff float64, truncation Truncation, k domain.Kernel) (*Model, []string, error) {
	chosen := cutoff == 0
	if chosen {
		cutoff = t.R[len(t.R)-1]
	}
	tab, err := t.interpolate(cutoff)
	if err != nil {
		return nil, nil, err
	}
	cutoff = min(cutoff, tab.End())
	p := tab.character(&t, cutoff)
	if cutoff <= p.core || cutoff < p.sigma {
		return nil, nil, fmt.Errorf("the cutoff, %g, does not reach beyond the size of a particle, %.4g", cutoff, p.sigma)
	}
	if (truncation == Tail || truncation == LatticeSum || truncation == None) && !t.Accepted {
		err := tab.checkTail(p.sigma, truncation == Tail && cutoff >= tab.End())
		if err != nil {
			return nil, nil, err
		}
	}
	warnings := tab.coarseness(cutoff)
	if tab.drop != 0 && (truncation == Shift || truncation == ForceShift) {
		truncation = Cut // the energy and the force are 0 at the cutoff already
		if math.Abs(tab.drop) > 1e-3*max(tab.scale, t.Warm) {
			warnings = append(warnings, fmt.Sprintf("the energy steps from %.4g to 0 at r = %.10g, short of the cutoff, so nothing is shifted: "+
				"to remove the step, make that the cutoff", tab.drop, cutoff))
		}
	}
	edge := kernel.Edge(0.99 * p.core)
	if !t.HardCore {
		edge = kernel.Edge(tab.deepest(p.sigma))
		p.shortest = max(tab.Knots[0], edge)
	}
	u := spline.Profile(tab.profile).LevelBelow(edge)
	p.energy, p.virial, p.integral = u.Value, u.Virial, tab.integral
	p.curves = func(far float64) (values, virials kernel.Curve, err error) {
		values, virials, err = u.Tabulate(spline.Range{Edge: edge, Far: far, Knots: tab.Knots, Typical: min(0.7*p.sigma, p.closest)}, tab.scale)
		if err != nil {
			err = fmt.Errorf("%w; a wall must be a hard core, and a step must be the cutoff", err)
		}
		return values, virials, err
	}
	switch {
	case truncation == None && p.end > 0: // there is nothing beyond to leave out
		cutoff, truncation = p.end, Cut
	case truncation == None && chosen:
		cutoff = min(p.Reach(t.Warm), cutoff)
	}
	m, err := Truncate(p, cutoff, truncation, k)
	return m, warnings, err
}

func (t *Table) interpolate(cutoff float64) (*tabulated, error) {
	n := t.rows()
	switch {
	case t.Vanishes():
		return nil, errors.New("every energy is 0")
	case n < 2*spline.Stencil:
		return nil, fmt.Errorf("there are only %d rows before the energy ends, and interpolation needs %d", n, 2*spline.Stencil)
	}
	r, u := t.R[:n], slices.Clone(t.Energy[:n])
	tab := &tabulated{energies: u, moments: make([]float64, n), hard: t.HardCore, scale: t.Warm}
	const rounding = 1e-6
	switch last := lastEnergy(r, u); {
	case cutoff <= r[n-1]*(1+rounding):
		u[n-1] = last
	case last != 0 && cutoff > t.R[len(t.R)-1]*(1+rounding):
		return nil, fmt.Errorf("the energy ends at r = %.10g, short of the cutoff, %g; give the cutoff that it was made with", r[n-1], cutoff)
	default: // the zero is a row like any other
		tab.drop = last
	}
	tab.Spline = spline.Guarded(r, u)
	if depth := -slices.Min(u); depth > 1e-6*t.Warm {
		tab.scale = depth
	}
	if !t.HardCore && u[0] <= 0 {
		return nil, fmt.Errorf("the energy at the first distance, %g, is not above 0, so nothing keeps particles apart; "+
			"start the table within the repulsive core, or make that distance a hard core", r[0])
	}
	tab.inner, tab.outer = min(max(tab.exponent(r[0]), 0), 200), max(tab.exponent(r[n-1]), 3.001)
	tab.moments[n-1] = tab.integral(r[n-1])
	for k := n - 2; k >= 0; k-- {
		tab.moments[k] = tab.moments[k+1] + tab.moment(r[k], r[k+1])
	}
	return tab, nil
}

// lastEnergy is that just short of the last row. A program that writes a potential out to
// its cutoff gives 0 there, which is a step unless the rows before would reach zero anyway.
func lastEnergy(r, u []float64) float64 {
	last := len(r) - 1
	continued, _ := spline.Polynomial(r[last-spline.Stencil+1:last], u[last-spline.Stencil+1:last], r[last])
	if u[last] == 0 && continued/u[last-1] > 0.5 {
		return continued
	}
	return u[last]
}

// exponent is that of the power r⁻ⁿ which touches the spline at a distance.
func (t *tabulated) exponent(r float64) float64 {
	u, slope := t.At(r)
	if u == 0 {
		return 0
	}
	return -r * slope / u
}

func (t *tabulated) profile(r float64) (u, slope float64) {
	knot, n := 0, t.inner
	switch {
	case r > t.End():
		knot, n = len(t.Pieces), t.outer
	case r >= t.Knots[0] || t.hard:
		return t.At(r)
	}
	u = t.energies[knot] * math.Pow(t.Knots[knot]/r, n)
	return u, -n * u / r
}

// moment is ∫ r²·u dr within one piece, for which three points are exact.
func (t *tabulated) moment(from, to float64) float64 {
	return quad.Fixed(func(r float64) float64 { return r * r * spline.Profile(t.At).Value(r) }, from, to, 3, quad.Legendre{}, 0)
}

func (t *tabulated) integral(r float64) float64 {
	if r >= t.End() {
		return r * r * r * spline.Profile(t.profile).Value(r) / (t.outer - 3)
	}
	next := t.Piece(r) + 1
	return t.moment(r, t.Knots[next]) + t.moments[next]
}

// checkTail refuses a table whose continuation could make a difference. How far to trust
// that shows in how much the exponent has changed over the last tenth of the range.
func (t *tabulated) checkTail(sigma float64, whole bool) error {
	const tolerance = 1e-4 // of the scale, in the energy of a particle at the density σ⁻³
	end, last := t.End(), t.energies[len(t.Pieces)]
	if last == 0 && whole {
		return errors.New(`the energy has fallen to 0 at the cutoff, so there is no tail; use the truncation "cut"`)
	}
	doubt := 10.0
	if now, before := t.exponent(end), t.exponent(max(0.9*end, t.Knots[0])); min(now, before) > 3.001 {
		doubt = math.Abs(1/(now-3) - 1/(before-3))
	} else if last != 0 && now > 0 && math.Abs(now-before) < 0.1*now {
		return fmt.Errorf("the energy falls only as r^−%.3g where the table ends, so its tail is infinite; choose another truncation", now)
	}
	reach := end / sigma
	doubt *= 2 * math.Pi * reach * reach * reach * math.Abs(last) / t.scale
	if !(doubt <= tolerance) {
		return fmt.Errorf("the table ends at r = %.6g, and what lies beyond is uncertain by %.2g of the energy scale for each particle, "+
			"above the limit of %g; extend the table well beyond the cutoff, or choose a truncation with no tail", end, doubt, tolerance)
	}
	return nil
}

// character finds the size of a particle, and the like.
func (t *tabulated) character(table *Table, cutoff float64) Potential {
	r, u := t.Knots, t.energies
	p := Potential{rough: true}
	if u[len(u)-1] == 0 {
		p.end = t.End()
	}
	if t.scale == -slices.Min(u) {
		p.depth = t.scale
	}
	steepness := 12.0
	switch {
	case table.HardCore:
		p.core, p.sigma, p.closest, steepness = r[0], r[0], r[0], 2
	case p.depth > 0:
		p.sigma = t.fallsTo(0)
		p.closest = p.sigma
	default:
		p.sigma, p.closest = t.softSizes(table.Warm, cutoff)
	}
	p.falling = r[0]
	for k := 1; k < len(r) && u[k] <= u[k-1]; k++ {
		p.falling = r[k]
	}
	// The force falls as r^−(n+1) there.
	virial := spline.Profile(t.profile).Virial
	p.decay = p.sigma
	if n := math.Abs(math.Log(virial(p.sigma)/virial(1.02*p.sigma)) / math.Log(1.02)); n > steepness {
		p.decay *= max(steepness/n, 0.05)
	}
	return p
}

// softSizes are those of a repulsion, which has none but what the heat gives it: where it comes
// down to k_B·T, and where it is too high to climb. A long one may still be above k_B·T at the
// cutoff. A bounded one may be below it everywhere, and can be pressed in to its own width.
func (t *tabulated) softSizes(warm, cutoff float64) (sigma, closest float64) {
	shoulder := t.energies[0] / math.E
	level := min(max(warm, math.E*spline.Profile(t.profile).Value(cutoff)), 100*warm)
	sigma, width := t.fallsTo(min(level, shoulder)), t.fallsTo(shoulder)
	if t.inner < 0.5 && width > sigma/5 {
		return sigma, width
	}
	return sigma, t.fallsTo(min(1000*warm, shoulder))
}

// fallsTo is the distance at which the energy first comes down to a level below that of the first row.
func (t *tabulated) fallsTo(level float64) float64 {
	r, u := t.Knots, t.energies
	k := slices.IndexFunc(u, func(u float64) bool { return u <= level })
	if k < 0 {
		return t.End()
	}
	return r[k-1] + (r[k]-r[k-1])*(u[k-1]-level)/(u[k-1]-u[k])
}

// Closest is the least size that the particles of a table can be said to have. It is
// below their σ if they only repel, and so can be pressed into each other.
func (m *Model) Closest() float64 { return m.potential.closest }

// deepest is the distance within which the energy is held level, to fit in single precision.
func (t *tabulated) deepest(sigma float64) float64 {
	r := sigma
	for r > 1e-3*sigma && spline.Profile(t.profile).Value(0.99*r) < 1e15*t.scale {
		r *= 0.99
	}
	return r
}

// coarseness warns of rows that are too far apart, or too rough, where particles go. The
// error of the interpolation is at most a sixteenth of that with every other row.
func (t *tabulated) coarseness(cutoff float64) []string {
	var r, u []float64
	for k := 0; k < len(t.Knots); k += 2 {
		r, u = append(r, t.Knots[k]), append(u, t.energies[k])
	}
	halved := spline.Guarded(r, u)
	var worst, where float64
	for k, want := range t.energies {
		got, _ := halved.At(t.Knots[k])
		if miss := math.Abs(got-want) / 16 / (math.Abs(want) + t.scale); miss > worst && want < 30*t.scale && t.Knots[k] < min(cutoff, halved.End()) {
			worst, where = miss, t.Knots[k]
		}
	}
	if worst < 1e-4 {
		return nil
	}
	return []string{fmt.Sprintf("near r = %.4g the table is so coarse or rough that the energy between its rows is uncertain by about %.1g "+
		"of the energy scale, which no error bar includes: give more rows, or more digits", where, worst)}
}
