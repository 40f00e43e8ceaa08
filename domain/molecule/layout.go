package molecule

import (
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/ewald"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// A layout has the sites of a configuration in some box.
//
// Each core of each species has a search of its own. That holds one site of any molecule, so it can leave
// out a molecule's own, and every pair of cores runs on the kernels of a pure fluid.
type layout struct {
	*Model
	box     domain.Box
	inverse [3][3]float64 // of the box, in the units of a Point

	searches []neighbor.Search
	members  [][]int32 // by species: the numbers of its molecules, in the order of its searches
	place    []int32   // by molecule: where it is among those
	coulomb  *ewald.Sum
	scratch  placed
	pose     pose
}

// placed is a molecule with its sites.
type placed struct {
	species    int
	cores      []domain.Point
	charged    ewald.Molecule
	dispersion float64 // with the others, once it is weighed
}

func (m *Model) newLayout() *layout {
	l := &layout{Model: m, searches: make([]neighbor.Search, len(m.pairs)), members: make([][]int32, len(m.kinds))}
	for i := range l.searches {
		l.searches[i].Path, l.searches[i].Config = kernel.Path(m.Kernel), new(domain.Configuration)
	}
	if m.charges != nil {
		l.coulomb = m.charges.NewSum()
	}
	return l
}

// lay puts the molecules of a configuration in a box.
func (l *layout) lay(c *domain.Configuration, box domain.Box) {
	l.box, l.inverse = box, box.Scaled(1.0/domain.Span).Inverse()
	l.layCores(c)
	if l.coulomb != nil {
		l.coulomb.Lay(box, c.Tuning, len(c.Positions), func(i int, m *ewald.Molecule) {
			l.putCharges(m, c.SpeciesOf(i), l.posed(&c.Positions[i], &c.Orientations[i]))
		})
	}
}

// layCores files them in the order of their molecules.
func (l *layout) layCores(c *domain.Configuration) {
	for i := range l.searches {
		own := l.searches[i].Config
		own.Box, own.Positions = l.box, own.Positions[:0]
	}
	for species := range l.members {
		l.members[species] = l.members[species][:0]
	}
	l.place = l.place[:0]
	for i := range c.Positions {
		species := c.SpeciesOf(i)
		l.place, l.members[species] = append(l.place, int32(len(l.members[species]))), append(l.members[species], int32(i))
		l.putCores(&l.scratch, species, l.posed(&c.Positions[i], &c.Orientations[i]))
		for k, p := range l.scratch.cores {
			own := l.searches[l.kinds[species].first+k].Config
			own.Positions = append(own.Positions, p)
		}
	}
	for i := range l.searches {
		n := &l.searches[i]
		n.Shape = [3]int{}
		n.Regrid(l.Cutoff)
		n.Aim(l.box, l.Cutoff)
	}
}

// A pose takes the sites of one molecule to their points.
type pose struct {
	center *domain.Point
	matrix [3][3]float64
}

// posed returns that of a molecule, which is good until the next.
func (l *layout) posed(center *domain.Point, o *domain.Orientation) *pose {
	var turn [3][3]float64
	o.Matrix(&turn)
	l.pose.center = center
	for k := range 3 {
		row, a, b, c := &l.pose.matrix[k], l.inverse[k][0], l.inverse[k][1], l.inverse[k][2]
		row[0], row[1], row[2] = a*turn[0][0]+b*turn[1][0]+c*turn[2][0], a*turn[0][1]+b*turn[1][1]+c*turn[2][1], a*turn[0][2]+b*turn[1][2]+c*turn[2][2]
	}
	return &l.pose
}

// put sets a point in place. To return one would cost a slow copy.
func (p *pose) put(point *[3]uint32, site *[3]float64) {
	for k := range point {
		row := &p.matrix[k]
		point[k] = p.center[k] + uint32(int64(row[0]*site[0]+row[1]*site[1]+row[2]*site[2]))
	}
}

func (l *layout) putCores(p *placed, species int, at *pose) {
	cores := l.kinds[species].cores
	p.species, p.cores = species, slices.Grow(p.cores[:0], len(cores))[:len(cores)]
	for k := range cores {
		at.put((*[3]uint32)(&p.cores[k]), &cores[k].Position)
	}
}

func (l *layout) putCharges(m *ewald.Molecule, species int, at *pose) {
	k := &l.kinds[species]
	m.Kind, m.Charges = species, slices.Grow(m.Charges[:0], len(k.charges))[:len(k.charges)]
	at.put((*[3]uint32)(&m.Centroid), &k.centroid)
	for i := range k.charges {
		at.put(&m.Charges[i].At, &k.charges[i].At)
		m.Charges[i].Value = float32(k.charges[i].Value)
	}
}

// dispersion is the energy of the cores of a molecule with all but those of one, which is of some species.
func (l *layout) dispersion(p *placed, without, itsSpecies int) (energy float64) {
	for species := range l.kinds {
		for other := range l.kinds[species].cores {
			other += l.kinds[species].first
			n, skip := &l.searches[other], int32(neighbor.NoSlot)
			if without != ewald.None && species == itsSpecies {
				skip = n.Slot(int(l.place[without]))
			}
			for k, between := range l.pairs[other][l.kinds[p.species].first:][:len(p.cores)] {
				energy += between.EnergyAt(n, &p.cores[k], skip, neighbor.AllSlots, 0)
			}
		}
	}
	return energy
}

// tailWith is the tail energy with one more molecule of a species, and one fewer of another. Either may be [ewald.None].
func (l *layout) tailWith(more, fewer int) (energy float64) {
	count := func(species int) float64 {
		n := len(l.members[species])
		if species == more {
			n++
		}
		if species == fewer {
			n--
		}
		return float64(n)
	}
	for a, row := range l.tails {
		for b, tail := range row {
			energy += tail * count(a) * count(b)
		}
	}
	return energy / l.box.Volume()
}

// terms adds up the energy of the configuration that was laid out.
func (l *layout) terms(c *domain.Configuration) (pairs, tail, coulomb float64) {
	for a, own := range l.kinds {
		for i := own.first; i < own.first+len(own.cores); i++ {
			pairs += l.pairs[i][i].Total(&l.searches[i], 0)
			for j := range i {
				n := &l.searches[j]
				for place := range l.members[a] {
					skip := int32(neighbor.NoSlot)
					if j >= own.first {
						skip = n.Slot(place)
					}
					pairs += l.pairs[i][j].EnergyAt(n, &l.searches[i].Config.Positions[place], skip, neighbor.AllSlots, 0)
				}
			}
		}
	}
	if l.coulomb != nil {
		coulomb = l.coulomb.Energy(func(i int) int { return c.SpeciesOf(i) })
	}
	return pairs, l.tailWith(ewald.None, ewald.None), coulomb
}

// join files the cores of a molecule of some number.
func (l *layout) join(number int, p *placed) {
	l.place[number], l.members[p.species] = int32(len(l.members[p.species])), append(l.members[p.species], int32(number))
	for k, core := range p.cores {
		l.searches[l.kinds[p.species].first+k].Add(core)
	}
}

// leave takes them out. The last of their species takes their place.
func (l *layout) leave(number int, p *placed) {
	members, place := l.members[p.species], l.place[number]
	last := members[len(members)-1]
	members[place], l.place[last], l.members[p.species] = last, place, members[:len(members)-1]
	for k := range p.cores {
		l.searches[l.kinds[p.species].first+k].Remove(int(place))
	}
}

func (l *layout) work() (work float64) {
	for i := range l.searches {
		work += l.searches[i].Work()
	}
	if l.coulomb != nil {
		work += l.coulomb.Work()
	}
	return work
}
