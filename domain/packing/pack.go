package packing

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// Packed places n particles, with labels if they differ, apart and with no order. It
// reports false if their hard cores jam before they are all apart.
func Packed(m domain.Model, box domain.Box, n int, labels []float32, random *rand.Rand) (domain.Configuration, bool) {
	// Near jamming, one random start of a few particles may fail where another does not.
	for range min(1+500/max(n, 1), 5) {
		c := domain.Configuration{Box: box, Positions: make([]domain.Point, n), Labels: slices.Clone(labels)}
		for i := range c.Positions {
			c.Positions[i] = domain.Point{random.Uint32(), random.Uint32(), random.Uint32()}
		}
		orient(m, &c, random)
		spread(m, &c)
		if pack(m, &c) {
			return c, true
		}
	}
	return domain.Configuration{}, false
}

// spread parts soft particles as if they were hard, and small enough to be a fluid.
func spread(m domain.Model, c *domain.Configuration) {
	const density, sweeps = 0.9, 100
	sizes, filled := coresOf(m.Traits(), c.Labels, softSize), 0.0
	for i := range c.Positions {
		filled += math.Pow(sizes.reach(i), 3)
	}
	if filled == 0 {
		return
	}
	scale := min(1, math.Cbrt(density*c.Box.Volume()/filled))
	shrunk := hardCores{
		func(i, j int) float64 { return scale * sizes.contact(i, j) },
		func(i int) float64 { return scale * sizes.reach(i) },
	}
	for done, overlap := 0, 1.0; done < sweeps && overlap > 0; {
		var made int
		overlap, made = shrunk.relax(c)
		done += made
	}
}

// pack pushes overlapping hard cores apart, pair by pair, and reports whether it parted all
// of them. That leaves a fluid, and works up to a little below random close packing.
func pack(m domain.Model, c *domain.Configuration) bool {
	const patience = 200 // sweeps without progress
	cores := coresOf(m.Traits(), c.Labels, func(c domain.Contact) float64 { return c.Core })
	least, stalled := math.Inf(1), 0
	for domain.Measure(m, c); math.IsInf(c.Energy, 1); domain.Measure(m, c) {
		if stalled > patience {
			return false
		}
		overlap, sweeps := cores.relax(c)
		stalled += sweeps
		if overlap < 0.9*least {
			least, stalled = overlap, 0
		}
	}
	return true
}

// skin is how far a list of pairs reaches, as a multiple of their distance of contact.
const skin = 1.3

// relax makes some sweeps over one list of pairs, and returns the overlap that the first found.
func (h hardCores) relax(c *domain.Configuration) (first float64, sweeps int) {
	pairs, shifts := h.nearPairs(c), make([][3]float64, len(c.Positions))
	for stale := false; !stale && sweeps < 20; sweeps++ {
		overlap := 0.0
		for k := range pairs {
			overlap += pairs[k].part(shifts)
		}
		first = cmp.Or(first, overlap)
		for i, shift := range shifts {
			stale = stale || domain.Length(shift) > (skin-1)*h.reach(i)
		}
	}
	for i, shift := range shifts {
		c.Positions[i] = c.Positions[i].Plus(c.Box.Point(shift))
	}
	return first, sweeps
}

// A nearPair is two particles that may come to overlap.
type nearPair struct {
	i, j       int
	separation [3]float64 // from j to i, before any shifts
	contact    float64
	share      float64 // of a push, that i takes: the smaller gives way more
}

// part adds to the shifts of the two what takes them out of contact, and returns their overlap.
// It overshoots, as in successive over-relaxation.
func (p *nearPair) part(shifts [][3]float64) float64 {
	const margin, overshoot = 1.004, 1.4
	a, b, d := &shifts[p.i], &shifts[p.j], p.separation
	for k := range d {
		d[k] += a[k] - b[k]
	}
	distance, wanted := domain.Length(d), margin*p.contact
	if distance >= wanted {
		return 0
	}
	push := overshoot * (wanted/distance - 1)
	for k := range d {
		a[k], b[k] = a[k]+p.share*push*d[k], b[k]-(1-p.share)*push*d[k]
	}
	return wanted - distance
}

// hardCores are those of the particles in a configuration.
type hardCores struct {
	contact func(i, j int) float64
	// reach is at least a particle's distance of contact with any whose reach is no greater.
	reach func(i int) float64
}

// softSize is the size of particles that repel each other and have no hard core, and otherwise 0.
func softSize(c domain.Contact) float64 {
	if c.Core > 0 {
		return 0
	}
	return c.Size
}

// coresOf takes some measure of each contact for the distance at which two particles touch.
func coresOf(t *domain.Traits, labels []float32, diameter func(domain.Contact) float64) hardCores {
	switch unit := diameter(t.Contacts[0][0]); {
	case !t.Mixture:
		return hardCores{func(int, int) float64 { return unit }, func(int) float64 { return unit }}
	case t.Diameters[1] > 0:
		return hardCores{
			func(i, j int) float64 { return unit * float64(labels[i]+labels[j]) / 2 },
			func(i int) float64 { return unit * float64(labels[i]) },
		}
	}
	reaches := make([]float64, len(t.Contacts))
	for a, row := range t.Contacts {
		for b, contact := range row {
			if diameter(row[a]) >= diameter(t.Contacts[b][b]) {
				reaches[a] = max(reaches[a], diameter(contact))
			}
		}
	}
	return hardCores{
		func(i, j int) float64 { return diameter(t.Contacts[int(labels[i])][int(labels[j])]) },
		func(i int) float64 { return reaches[int(labels[i])] },
	}
}

// nearPairs lists each pair from its end of greater reach, so that small particles need not look far.
func (h hardCores) nearPairs(c *domain.Configuration) (pairs []nearPair) {
	search := neighbor.Search{}
	search.Config = &domain.Configuration{Box: c.Box, Positions: c.Positions}
	search.Regrid(skin * math.Cbrt(c.Box.Volume()/float64(len(c.Positions))))
	for i := range c.Positions {
		reach := h.reach(i)
		if reach == 0 {
			continue
		}
		search.Aim(c.Box, skin*reach)
		for d, j := range search.Separations(i, c.Box, skin*reach) {
			contact, other := h.contact(i, j), h.reach(j)
			if cmp.Or(cmp.Compare(reach, other), j-i) > 0 && domain.Length(d) < skin*contact {
				pairs = append(pairs, nearPair{i, j, d, contact, other * other / (reach*reach + other*other)})
			}
		}
	}
	return pairs
}
