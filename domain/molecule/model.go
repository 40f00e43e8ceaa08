// Package molecule holds the model of molecules and ions, pure or mixed. Its energy has three terms: the pair potentials
// between the cores of different molecules, with their tail; the Coulomb energy of their charges; and that within flexible ones.
package molecule

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/ewald"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/pair"
)

// A ForceField says what the molecules are, and how they act on each other.
type ForceField struct {
	Species []Species
	// Between returns the potential of two cores, which must be finite.
	Between    func(a, b *Site) pair.Potential
	Cutoff     float64
	Truncation pair.Truncation
	Coulomb    float64 // the energy of two unit charges at unit distance
	Tolerance  float64 // of the Coulomb energy, as a share of it
	Kernel     domain.Kernel
}

// Model is a [domain.Model], and for one species a [domain.Substance]. Labels are the numbers of the species.
type Model struct {
	ForceField // whose species are centered
	kinds      []kind
	groups     []group
	pairs      [][]*pair.Model  // between each two of those
	tails      [][]float64      // between species: the tail energy is Σ tail·N·N′/V
	sites      int              // of a conformation, or 0 if all species are rigid
	rough      [][]kernel.Rough // as pairs, for a growth
	charges    *ewald.Scheme    // nil if there are none
	traits     domain.Traits
	dimers     func() *dimers
}

// A kind has the sites of a species, as the two terms take them.
type kind struct {
	cores    []core
	charges  []ewald.Charge
	centroid [3]float64 // of those

	cored, charged []int          // the numbers of their sites
	typical        [][][3]float64 // conformations, of which a rigid species has one
	span           float64        // the furthest apart that two sites of a flexible one can get
}

// A group is the cores of one species that are alike, of which each molecule has so many.
type group struct {
	Site
	species, count int
}

// A core has its group, and its rank among those of its molecule in that.
type core struct{ group, rank int }

// file puts the next core of the next species in its group.
func (m *Model) file(s Site) core {
	i := slices.IndexFunc(m.groups, func(g group) bool { return g.species == len(m.kinds) && g.class() == s.class() })
	if i < 0 {
		i, m.groups = len(m.groups), append(m.groups, group{Site: s, species: len(m.kinds)})
	}
	m.groups[i].count++
	return core{i, m.groups[i].count - 1}
}

// New checks a force field, and returns its model.
func New(f ForceField) (*Model, error) {
	m := &Model{ForceField: f}
	m.Species = nil
	for _, s := range f.Species {
		if s.Topology == nil && s.Extent() >= f.Cutoff {
			return nil, fmt.Errorf("%s is %.4g long, and the cutoff must be longer than that", s.Name, s.Extent())
		}
		s, k := s.Centered(), kind{}
		for n, site := range s.Sites {
			if site.HasCore() {
				k.cores, k.cored = append(k.cores, m.file(site)), append(k.cored, n)
			}
			if site.Charge != 0 {
				k.charges = append(k.charges, ewald.Charge{At: site.Position, Value: site.Charge * math.Sqrt(f.Coulomb)})
				k.charged = append(k.charged, n)
			}
		}
		k.centroid = ewald.Centroid(k.charges)
		m.Species, m.kinds = append(m.Species, s), append(m.kinds, k)
	}
	if err := m.truncate(); err != nil {
		return nil, err
	}
	if err := m.checkShielding(); err != nil {
		return nil, err
	}
	m.flex()
	m.describe()
	m.lengthen()
	return m, nil
}

// truncate makes the models between the groups. Those of equal parameters share one, which may hold a table.
func (m *Model) truncate() (err error) {
	known := map[[2]Site]*pair.Model{}
	m.pairs = make([][]*pair.Model, len(m.groups))
	for i, a := range m.groups {
		m.pairs[i] = make([]*pair.Model, len(m.groups))
		for j, b := range m.groups[:i+1] {
			key := [2]Site{a.class(), b.class()}
			if known[key] == nil {
				if known[key], err = pair.Truncate(m.Between(&a.Site, &b.Site), m.Cutoff, m.Truncation, m.Kernel); err != nil {
					return fmt.Errorf("between the sites %s and %s, %w", b.Name, a.Name, err)
				}
			}
			m.pairs[i][j], m.pairs[j][i] = known[key], known[key]
		}
	}
	return nil
}

// between yields the model of each core of one species with each of another, and the numbers of their sites.
func (m *Model) between(a, b int, visit func(p *pair.Model, first, second int)) {
	for i, own := range m.kinds[a].cores {
		for j, other := range m.kinds[b].cores {
			visit(m.pairs[own.group][other.group], m.kinds[a].cored[i], m.kinds[b].cored[j])
		}
	}
}

// checkShielding refuses opposite charges that could meet. However two molecules
// turn about such a meeting, some pair of their cores must repel far more than the charges attract.
func (m *Model) checkShielding() error {
	const margin = 3
	for a, first := range m.Species {
		for b, second := range m.Species[:a+1] {
			for _, p := range first.Sites {
				for _, q := range second.Sites {
					wall := 0.0
					m.between(a, b, func(between *pair.Model, own, other int) {
						apart := domain.Distance(p.Position, first.Sites[own].Position) + domain.Distance(q.Position, second.Sites[other].Position)
						wall = max(wall, between.PairEnergy(max(apart, ewald.Closest)))
					})
					if wall < -margin*m.Coulomb*p.Charge*q.Charge/ewald.Closest {
						return fmt.Errorf("the charged sites %s of %s and %s of %s attract, and no cores keep them apart, so they would collapse onto each other: "+
							"give them a sigma and an epsilon, or move them nearer to a site that has those", p.Name, first.Name, q.Name, second.Name)
					}
				}
			}
		}
	}
	return nil
}

// describe sets the traits, and what else follows from the species.
func (m *Model) describe() {
	n, t := len(m.kinds), &m.traits
	t.MinWidth, t.Mixture, t.Thermal, t.Repeats = 2*m.Cutoff, n > 1, true, true
	sizes, charges, charged := make([]float64, n), make([][]ewald.Charge, n), false
	reach := 0.0
	for a := range m.Species {
		s, k := &m.Species[a], &m.kinds[a]
		sizes[a], charges[a], charged = s.size(), k.charges, charged || s.Charged()
		t.Size, t.Arms, t.Ions = max(t.Size, sizes[a]), append(t.Arms, k.arm(len(s.Sites))), t.Ions || s.Charge() != 0
		reach = max(reach, s.reach())
		if m.sites > 0 {
			t.Conformations = append(t.Conformations, k.typical)
		}
	}
	t.MinWidth = max(t.MinWidth, 4*reach)
	m.tails, t.Contacts = make([][]float64, n), make([][]domain.Contact, n)
	for a := range n {
		m.tails[a] = make([]float64, n)
		for b := range n {
			contact := (sizes[a] + sizes[b]) / 2
			m.between(a, b, func(p *pair.Model, _, _ int) { m.tails[a][b] += p.Scales().Tail })
			t.Contacts[a], t.Depth = append(t.Contacts[a], domain.Contact{Size: contact}), max(t.Depth, m.depth(a, b, contact))
		}
	}
	if charged {
		m.charges = ewald.NewScheme(charges, reach, m.Tolerance, t.MinWidth, m.Kernel)
		t.Cancels = m.charges.Magnitude(slices.Min(sizes))
	}
	if n == 1 {
		t.Substance, m.dimers = m, sync.OnceValue(m.newDimers)
	} else {
		t.Components = sync.OnceValue(m.components)
	}
	if own := m.Species[0].Topology; n == 1 && own != nil {
		t.Internal = own.Internal
	}
}

func (m *Model) components() (list []domain.Substance) {
	for _, s := range m.Species {
		f := m.ForceField
		f.Species = []Species{s}
		own, _ := New(f) // which has passed every check with the others
		list = append(list, own)
	}
	return list
}

// lengthen sets [domain.Traits.Longer].
func (m *Model) lengthen() {
	if m.Truncation != pair.None {
		return
	}
	longer := &Model{ForceField: m.ForceField, kinds: m.kinds, groups: m.groups, sites: m.sites, rough: m.rough}
	longer.Cutoff *= 2
	for _, row := range m.pairs {
		var own []*pair.Model
		for _, p := range row {
			own = append(own, p.Traits().Longer.(*pair.Model))
		}
		longer.pairs = append(longer.pairs, own)
	}
	longer.describe()
	m.traits.Longer = longer
}

// Traits implements [domain.Model].
func (m *Model) Traits() *domain.Traits { return &m.traits }

// InternalError is the largest of any species in [domain.Internal], at some temperature.
func (m *Model) InternalError(temperature float64) (largest float64) {
	for _, s := range m.Species {
		if s.Topology != nil {
			largest = max(largest, s.Topology.Internal(temperature, temperature).Error)
		}
	}
	return largest
}

// WithTailFrom implements [domain.Substance].
func (m *Model) WithTailFrom(cutoff float64) (domain.Substance, error) {
	f := m.ForceField
	f.Cutoff, f.Truncation = cutoff, pair.Tail
	return New(f)
}

// Sites yields those of every molecule in turn, with its number. Each molecule is whole, and its center is in the box.
func (m *Model) Sites(c *domain.Configuration) iter.Seq2[int, Site] {
	return func(yield func(int, Site) bool) {
		for i, p := range c.Positions {
			center := c.Box.Position(p)
			for n, site := range m.Species[c.SpeciesOf(i)].Sites {
				if m.sites > 0 {
					site.Position = c.Conformation(i)[n]
				}
				for k, x := range c.Orientations[i].Rotate(site.Position) {
					site.Position[k] = center[k] + x
				}
				if !yield(i, site) {
					return
				}
			}
		}
	}
}
