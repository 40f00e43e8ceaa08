package molecule

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/ewald"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/neighbor"
	"github.com/binodal/binodal/domain/topology"
	"gonum.org/v1/gonum/spatial/r3"
)

// A layout has the sites of a configuration in some box.
//
// Each group has a search of its own, so every pair of groups runs on the kernels of a pure fluid. It holds
// the cores of one molecule after another.
type layout struct {
	*Model
	box     domain.Box
	inverse [3][3]float64 // of the box, in the units of a Point

	searches  []neighbor.Search
	members   [][]int32 // by species: the numbers of its molecules, in the order of its searches
	place     []int32   // by molecule: where it is among those
	absent    absence   // that the searches leave out, unless they are stale
	stale     bool
	coulomb   *ewald.Sum
	narrowest float64 // width of the box
	shape     []r3.Vec
	extra     float64 // work
	scratch   placed
	pose      pose
}

// placed is a molecule with its sites.
type placed struct {
	species int
	cores   []domain.Point
	charged ewald.Molecule
	// The cores whose sites are weighed have these energies with the others.
	weighed  topology.Set
	energies []float64
	images   float64 // that of a flexible molecule with its own
}

func (m *Model) newLayout() *layout {
	l := &layout{Model: m, searches: make([]neighbor.Search, len(m.pairs)), members: make([][]int32, len(m.kinds))}
	for i := range l.searches {
		l.searches[i].Path, l.searches[i].Config = kernel.Path(m.Kernel), new(domain.Configuration)
		l.searches[i].Numbered = m.sites > 0
	}
	if m.charges != nil {
		l.coulomb = m.charges.NewSum()
	}
	return l
}

// lay puts the molecules of a configuration in a box.
func (l *layout) lay(c *domain.Configuration, box domain.Box) {
	l.box, l.inverse = box, box.Scaled(1.0/domain.Span).Inverse()
	widths := box.Widths()
	l.narrowest = slices.Min(widths[:])
	l.layCores(c)
	if l.coulomb != nil {
		l.coulomb.Lay(box, c.Tuning, len(c.Positions), func(i int, m *ewald.Molecule) {
			l.putCharges(m, l.poseOf(c, i))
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
	l.place, l.stale = l.place[:0], true
	for i := range c.Positions {
		species := c.SpeciesOf(i)
		l.place, l.members[species] = append(l.place, int32(len(l.members[species]))), append(l.members[species], int32(i))
		l.putCores(&l.scratch, l.poseOf(c, i))
		for k, p := range l.scratch.cores {
			own := l.searches[l.kinds[species].cores[k].group].Config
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
	species      int
	sites        [][3]float64
	center       *domain.Point
	turn, matrix [3][3]float64 // into the frame of the box, and into its fractions
}

// posed returns that of a molecule, which is good until the next.
func (l *layout) posed(species int, center *domain.Point, o *domain.Orientation, conformation [][3]float64) *pose {
	turn := &l.pose.turn
	o.Matrix(turn)
	l.pose.species, l.pose.center, l.pose.sites = species, center, conformation
	if l.sites == 0 {
		l.pose.sites = l.kinds[species].typical[0]
	}
	for k := range 3 {
		row, a, b, c := &l.pose.matrix[k], l.inverse[k][0], l.inverse[k][1], l.inverse[k][2]
		row[0], row[1], row[2] = a*turn[0][0]+b*turn[1][0]+c*turn[2][0], a*turn[0][1]+b*turn[1][1]+c*turn[2][1], a*turn[0][2]+b*turn[1][2]+c*turn[2][2]
	}
	return &l.pose
}

func (l *layout) poseOf(c *domain.Configuration, i int) *pose {
	return l.posed(c.SpeciesOf(i), &c.Positions[i], &c.Orientations[i], c.Conformation(i))
}

// put sets a point in place. To return one would cost a slow copy.
func (p *pose) put(point *[3]uint32, site *[3]float64) {
	for k := range point {
		row := &p.matrix[k]
		point[k] = p.center[k] + uint32(int64(row[0]*site[0]+row[1]*site[1]+row[2]*site[2]))
	}
}

func (l *layout) putCores(p *placed, at *pose) {
	k := &l.kinds[at.species]
	if p.species, p.weighed, p.images = at.species, 0, 0; len(p.cores) != len(k.cored) {
		p.cores, p.energies = make([]domain.Point, len(k.cored)), make([]float64, len(k.cored))
	}
	for i, site := range k.cored {
		at.put((*[3]uint32)(&p.cores[i]), &at.sites[site])
	}
	if k.span+l.Cutoff > l.narrowest {
		p.images = l.images(p, at)
	}
}

// images is the energy of the cores of a molecule with those of its own copies. Only the nearest image of a core can be in range.
func (l *layout) images(p *placed, at *pose) (energy float64) {
	k, least := &l.kinds[at.species], max(l.narrowest-l.Cutoff, l.Cutoff)
	for i, a := range k.cored {
		for j, b := range k.cored[:i] {
			direct := domain.Square(minus(at.sites[a], at.sites[b]))
			if direct < least*least {
				continue
			}
			if nearest := domain.Square(l.box.Separation(p.cores[i], p.cores[j])); nearest < 0.9999*direct {
				energy += l.pairs[k.cores[i].group][k.cores[j].group].PairEnergy(math.Sqrt(nearest))
			}
		}
	}
	return energy
}

func (l *layout) putCharges(m *ewald.Molecule, at *pose) {
	k := &l.kinds[at.species]
	m.Kind, m.Charges, m.Flexed = at.species, slices.Grow(m.Charges[:0], len(k.charges))[:len(k.charges)], m.Flexed[:0]
	for i, site := range k.charged {
		at.put(&m.Charges[i].At, &at.sites[site])
		m.Charges[i].Value = float32(k.charges[i].Value)
		if k.span > 0 {
			m.Flexed = append(m.Flexed, ewald.Charge{At: at.sites[site], Value: k.charges[i].Value})
		}
	}
	if k.span > 0 {
		at.put((*[3]uint32)(&m.Centroid), new(ewald.Centroid(m.Flexed)))
	} else {
		at.put((*[3]uint32)(&m.Centroid), &k.centroid)
	}
}

// An absence is a molecule that searches leave out.
type absence struct{ number, species int }

// leaveOut tells the searches.
func (l *layout) leaveOut(a absence) {
	if a == l.absent && !l.stale {
		return
	}
	l.absent, l.stale = a, false
	for i := range l.groups {
		if g := &l.groups[i]; g.species == a.species {
			l.searches[i].LeaveOut(int(l.place[a.number])*g.count, g.count)
		} else {
			l.searches[i].LeaveOut(0, 0)
		}
	}
}

// allSites is the set of those of any molecule.
const allSites = ^topology.Set(0)

// dispersion is the energy that the cores among some sites of a molecule have with the others, and that it has with its images.
func (l *layout) dispersion(p *placed, sites topology.Set, without absence) float64 {
	l.leaveOut(without)
	own, sum := &l.kinds[p.species], p.images
	for k, site := range own.cored {
		if !sites.Has(site) {
			continue
		}
		if !p.weighed.Has(site) {
			p.energies[k] = l.energyOf(own.cores[k].group, &p.cores[k], len(l.groups))
		}
		sum += p.energies[k]
	}
	p.weighed |= sites
	return sum
}

// energyOf is that of a core of some group at a point, with so many of the groups.
func (l *layout) energyOf(group int, at *domain.Point, groups int) (energy float64) {
	for other, between := range l.pairs[group][:groups] {
		energy += between.EnergyAt(&l.searches[other], at, neighbor.NoSlot, neighbor.AllSlots, 0)
	}
	return energy
}

// within is the internal energy of a molecule in some conformation.
func (l *layout) within(species int, conformation [][3]float64) float64 {
	t := l.Species[species].Topology
	if t == nil {
		return 0
	}
	l.shape, l.extra = shapeOf(l.shape, conformation), l.extra+t.Cost()
	return t.Energy(l.shape)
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

// terms adds up the energy of the configuration that was laid out, but for that within its molecules.
func (l *layout) terms(c *domain.Configuration) (pairs, tail, coulomb float64) {
	for i := range c.Positions {
		species := c.SpeciesOf(i)
		if l.kinds[species].span+l.Cutoff > l.narrowest {
			l.putCores(&l.scratch, l.poseOf(c, i))
			pairs += l.scratch.images
		}
		l.leaveOut(absence{i, species})
		for _, core := range l.kinds[species].cores {
			n, number := &l.searches[core.group], l.numberOf(i, core)
			at := &n.Config.Positions[number]
			pairs += l.energyOf(core.group, at, core.group) + l.pairs[core.group][core.group].EnergyAt(n, at, neighbor.NoSlot, n.Slot(number), 0)
		}
	}
	if l.coulomb != nil {
		coulomb = l.coulomb.Energy(func(i int) int { return c.SpeciesOf(i) })
	}
	return pairs, l.tailWith(ewald.None, ewald.None), coulomb
}

// numberOf is that of a core of some molecule, in its search.
func (l *layout) numberOf(molecule int, c core) int {
	return int(l.place[molecule])*l.groups[c.group].count + c.rank
}

// shift takes the cores of a molecule of some number to their new points.
func (l *layout) shift(number int, p *placed) {
	for k, core := range l.kinds[p.species].cores {
		l.searches[core.group].Move(l.numberOf(number, core), p.cores[k])
	}
}

// join files the cores of a molecule of some number.
func (l *layout) join(number int, p *placed) {
	l.place[number], l.members[p.species] = int32(len(l.members[p.species])), append(l.members[p.species], int32(number))
	for k, core := range l.kinds[p.species].cores {
		l.searches[core.group].Add(p.cores[k])
	}
}

// leave takes them out. The last of their species takes their place.
func (l *layout) leave(number int, p *placed) {
	for _, core := range slices.Backward(l.kinds[p.species].cores) {
		l.searches[core.group].Remove(l.numberOf(number, core))
	}
	members, place := l.members[p.species], l.place[number]
	last := members[len(members)-1]
	members[place], l.place[last], l.members[p.species] = last, place, members[:len(members)-1]

}

func (l *layout) work() float64 {
	work := l.extra
	for i := range l.searches {
		work += l.searches[i].Work()
	}
	if l.coulomb != nil {
		work += l.coulomb.Work()
	}
	return work
}
