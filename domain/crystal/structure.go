package crystal

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// Structure is a set of sites, as plain data. Particle i belongs to site i.
type Structure struct {
	Name    string         `store:"name"`
	Box     domain.Box     `store:"box"`
	Sites   []domain.Point `store:"sites"`
	Uniform bool           `store:"uniform"` // every site has the same surroundings, or their mirror image
	Aspect  float64        `store:"aspect"`  // c/a, in this box
}

// idealAspect is c/a of close-packed planes, where c spans two of them.
const idealAspect = 1.632993161855452 // √(8/3)

// Structure returns a block of unit cells in a box.
func (l Lattice) Structure(cells [3]int, box domain.Box) Structure {
	s := Structure{Name: string(l), Box: box, Sites: l.Sites(cells), Uniform: true, Aspect: box.Aspect() / l.Box(cells, 1).Aspect()}
	if l == HCP {
		s.Aspect *= idealAspect
	}
	return s
}

// Stacked returns fcc or hcp as close-packed planes, given the sites in a row,
// the rows in a plane, and the planes. The two are numbered alike, and differ
// by sliding the planes in pairs, which leaves every other gap as it was.
func (l Lattice) Stacked(counts [3]int, density float64) (Structure, error) {
	period := 3
	switch {
	case l == HCP:
		period = 2
	case l != FCC:
		return Structure{}, fmt.Errorf("%s is not close-packed", l)
	}
	if counts[1]%2 != 0 || counts[2]%period != 0 {
		return Structure{}, fmt.Errorf("%s repeats after 2 rows and %d planes, so their numbers must be multiples of those", l, period)
	}
	nx, ny, nz := float64(counts[0]), float64(counts[1]), float64(counts[2])
	a := math.Cbrt(math.Sqrt2 / density)
	s := Structure{Name: string(l), Box: domain.Cuboid(a*nx, a*ny*math.Sqrt(3)/2, a*nz*idealAspect/2), Uniform: true, Aspect: idealAspect}
	for z := range counts[2] {
		slides := z // each by two thirds of a row
		if l == HCP {
			slides += z / 2
		}
		// Whole multiples of one slide leave the two planes of a pair exactly as they were.
		plane := domain.PointAt([3]float64{0, 0, float64(z) / nz})
		plane[1] = uint32(slides) * domain.PointAt([3]float64{0, 2 / (3 * ny), 0})[1]
		for y := range counts[1] {
			for x := range counts[0] {
				s.Sites = append(s.Sites, plane.Plus(domain.PointAt([3]float64{(float64(x) + float64(y%2)/2) / nx, float64(y) / ny, 0})))
			}
		}
	}
	return s, nil
}

// FromBCC returns bcc and a close-packed lattice, numbered so that a particle
// keeps most of its neighbors. For fcc that is Bain's stretch of the cubic cell
// of two sites. For hcp it is Burgers's shuffle, in a cell of four.
func (l Lattice) FromBCC(cells [3]int, density float64) (bcc, packed Structure, err error) {
	strained := func(of Lattice, name Lattice, x, y, z float64) Structure {
		mean := math.Cbrt(x * y * z)
		box := of.Box(cells, density).Stretched([3]float64{x / mean, y / mean, z / mean})
		return Structure{Name: string(name), Box: box, Sites: of.Sites(cells), Uniform: true, Aspect: 1}
	}
	switch l {
	case FCC:
		return strained(BCC, BCC, 1, 1, 1), strained(BCC, FCC, 1, 1, math.Sqrt2), nil
	case HCP:
		return strained(FCC, BCC, 1, math.Sqrt2, math.Sqrt2), HCP.Structure(cells, HCP.Box(cells, density)), nil
	}
	return bcc, packed, errors.New("bcc can be matched with fcc or hcp only")
}

// Bonds is [neighbor.Bonds] among the sites.
func (s *Structure) Bonds(distance float64) func(site int) iter.Seq2[[3]float64, int] {
	return neighbor.Bonds(s.Box, s.Sites, distance)
}

// Cell is the edge of a cube with the volume of one site.
func (s *Structure) Cell() float64 { return math.Cbrt(s.Box.Volume() / float64(len(s.Sites))) }

// Spacing is the least distance between two sites.
func (s *Structure) Spacing() float64 {
	least := 1.13 * s.Cell() // no packing has more room than fcc
	bonds := s.Bonds(least)
	for i := range s.Sites {
		for d := range bonds(i) {
			least = min(least, domain.Length(d))
		}
	}
	return least
}

// Distances lists those between the pairs of sites that lie within a reach.
func (s *Structure) Distances(reach float64) (distances []float64) {
	bonds := s.Bonds(reach)
	for i := range s.Sites {
		for d, j := range bonds(i) {
			if j > i {
				distances = append(distances, domain.Length(d))
			}
		}
	}
	return distances
}

// drift is how far the center of mass lies from that of the sites.
func (s *Structure) drift(positions []domain.Point) domain.Point {
	first := positions[0].Minus(s.Sites[0])
	var sums domain.Travel
	for i, p := range positions {
		sums.Add(p.Minus(s.Sites[i]).Minus(first))
	}
	for k, sum := range sums {
		first[k] += uint32(sum / int64(len(positions)))
	}
	return first
}

// Displacements returns the three coordinates of each particle from its site,
// in the frame of the center of mass. They are measured in the structure's box.
func (s *Structure) Displacements(positions []domain.Point) []float64 {
	drift, u := s.drift(positions), make([]float64, 0, 3*len(positions))
	for i, p := range positions {
		d := s.Box.Separation(p, s.Sites[i].Plus(drift))
		u = append(u, d[:]...)
	}
	return u
}
