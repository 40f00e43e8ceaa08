package critical

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/flat"
)

// The 3D Ising class (Ferrenberg, Xu and Landau, Phys. Rev. E 97, 043301 (2018)).
const (
	nu       = 0.62991
	omega    = 0.83
	kurtosis = 3 * (1 - 0.46548) // ⟨x⁴⟩/⟨x²⟩² in a periodic cube, from Binder's cumulant
)

// isingForm is the critical distribution of the order parameter at unit variance
// (Tsypin and Blöte, Phys. Rev. E 62, 73 (2000)).
func isingForm(x float64) float64 {
	y := 0.7774 * x * x
	return math.Exp(-(y-1)*(y-1)*(0.158*y+0.776)) / 2.3306
}

// A point is a candidate for the critical point, measured from the fields that
// were sampled: the weight of a state is multiplied by exp(tilt·X − change·E),
// and the order parameter is X − mixing·E.
type point struct{ change, tilt, mixing float64 }

// A cloud is a joint distribution of X and E.
type cloud struct {
	flat.Joint
	// symmetric means that X and −X are equally likely, so nothing is tilted or mixed.
	symmetric bool
}

// each visits the cells, with their weights at a point. They are not normalized.
func (c *cloud) each(p point, visit func(bin int, x, weight float64)) {
	profile := c.Distribution
	profile.LnP = slices.Clone(c.LnP)
	for bin, s := range c.Spectra {
		if len(s.Energy) == 0 {
			profile.LnP[bin] = math.Inf(-1)
			continue
		}
		blur := p.change * s.Width // from the spread of the energies within a cell
		profile.LnP[bin] += blur*blur/24 - p.change*s.Energy[len(s.Energy)/2]
	}
	for bin, lnP := range profile.Tilted(p.tilt).LnP {
		s := &c.Spectra[bin]
		for k, e := range s.Energy {
			visit(bin, c.X[bin]-p.mixing*e, s.Share[k]*math.Exp(lnP-p.change*(e-s.Energy[len(s.Energy)/2])))
		}
	}
}

// shape holds the moments of an order parameter. Those from the third on are central,
// and in units of the deviation.
type shape struct{ mean, deviation, third, fourth, fifth float64 }

func (c *cloud) shape(p point) shape {
	origin := 0.0
	if !c.symmetric { // near enough to the mean for no digits to be lost
		origin = c.X[len(c.X)/2]
	}
	var m [6]float64
	c.each(p, func(_ int, x, w float64) {
		for k := range m {
			m[k], w = m[k]+w, w*(x-origin)
		}
	})
	if c.symmetric {
		m[1], m[3], m[5] = 0, 0, 0
	}
	return shapeOf(m, origin)
}

// shapeOf takes the sums of the powers of the distance from an origin.
func shapeOf(m [6]float64, origin float64) shape {
	floats.Scale(1/m[0], m[:])
	a, variance := m[1], m[2]-m[1]*m[1]
	d := math.Sqrt(variance)
	return shape{
		mean: origin + a, deviation: d,
		third:  (m[3] - a*(3*m[2]-2*a*a)) / (variance * d),
		fourth: (m[4] - a*(4*m[3]-a*(6*m[2]-3*a*a))) / (variance * variance),
		fifth:  (m[5] - a*(5*m[4]-a*(10*m[3]-a*(10*m[2]-4*a*a)))) / (variance * variance * d),
	}
}

// efficiency is the share of the samples that still count after reweighting to a
// point. The weights in X cost nothing, since every bin was sampled.
func (c *cloud) efficiency(p point) float64 {
	at, twice, sampled := c.At(p.change), c.At(2*p.change), c.LnP
	sum := 0.0
	for bin, w := range at.Tilted(p.tilt).Probabilities() {
		if w > 0 {
			sum += w * math.Exp(twice.LnP[bin]+sampled[bin]-2*at.LnP[bin])
		}
	}
	return 1 / sum
}

// curve returns the distribution of the order parameter at unit variance, with
// just enough smoothing to hide that X is discrete.
func (c *cloud) curve(p point) (x, density []float64) {
	s := c.shape(p)
	return smoothed(0.6*(c.X[1]-c.X[0])/s.deviation, func(visit func(value, weight float64)) {
		c.each(p, func(_ int, value, w float64) { visit((value-s.mean)/s.deviation, w) })
	})
}

// smoothed returns the distribution of some weighted values, each spread over at least some width.
func smoothed(width float64, each func(visit func(value, weight float64))) (x, density []float64) {
	const end, step = 2.4, 0.04
	width, x = max(step, width), floats.Span(make([]float64, 2*end/step+1), -end, end)
	density = make([]float64, len(x))
	total := 0.0
	each(func(value, w float64) {
		total += w
		for i := max(int((value-4*width+end)/step), 0); i < len(x) && x[i] < value+4*width; i++ {
			z := (x[i] - value) / width
			density[i] += w * math.Exp(-z*z/2)
		}
	})
	floats.Scale(1/(total*width*math.Sqrt(2*math.Pi)), density)
	return x, density
}

// mismatch is the share of the distribution that lies off the Ising form.
func (c *cloud) mismatch(p point) float64 {
	x, density := c.curve(p)
	sum := 0.0
	for i := range x {
		sum += math.Abs(density[i]-isingForm(x[i])) * (x[1] - x[0]) / 2
	}
	return sum
}
