package topology

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// A joint places the rest of the fragment at a site, given the bond from which it is entered. All sites
// that share a branch point are thus placed together, and their angles with each other count.
type joint struct {
	number int
	// The azimuth is about that bond, from a guide that is bonded to its start. The first joints of a growth lack one or both, as −1.
	guide, from, at int
	atoms           []int
	reference       []spherical
	reach           float64 // of its atoms, but for a rare stretch
	handed          bool    // see [Molecule.handed]
	local           Terms   // that it completes in the first plan which has it
}

// spherical coordinates are a distance, the angle with the bond, and an azimuth. That of any
// atom but the first of its joint counts from the first.
type spherical [3]float64

const (
	radius = iota
	polar
	azimuth
)

// A frame has its third axis along the bond, backward.
type frame struct{ origin, a, b, c r3.Vec }

func (j *joint) frame(x []r3.Vec) frame {
	f := frame{origin: x[j.at], c: r3.Vec{Z: 1}}
	if j.from >= 0 {
		f.c = unit(r3.Sub(x[j.from], f.origin))
	}
	var across r3.Vec
	if j.guide >= 0 {
		across = r3.Cross(f.c, r3.Sub(x[j.guide], f.origin))
	}
	if r3.Norm2(across) < 1e-20 {
		across = r3.Cross(f.c, r3.Vec{X: f.c.Y + 0.3, Y: f.c.Z - 0.7, Z: -f.c.X})
	}
	f.b = unit(across)
	f.a = r3.Cross(f.b, f.c)
	return f
}

func (j *joint) place(f *frame, coordinates []spherical, x []r3.Vec) {
	for i, site := range j.atoms {
		s := &coordinates[i]
		turn := s[azimuth]
		if i > 0 {
			turn += coordinates[0][azimuth]
		}
		sin, cos := math.Sincos(s[polar])
		side, ahead := math.Sincos(turn)
		x[site] = r3.Add(r3.Add(f.origin, r3.Scale(s[radius]*cos, f.c)), r3.Add(r3.Scale(s[radius]*sin*ahead, f.a), r3.Scale(s[radius]*sin*side, f.b)))
	}
}

func (j *joint) measure(f *frame, coordinates []spherical, x []r3.Vec) {
	for i, site := range j.atoms {
		d := r3.Sub(x[site], f.origin)
		a, b := r3.Dot(d, f.a), r3.Dot(d, f.b)
		coordinates[i] = spherical{length(d), math.Atan2(math.Sqrt(a*a+b*b), r3.Dot(d, f.c)), math.Atan2(b, a)}
		if i > 0 {
			coordinates[i][azimuth] = math.Remainder(coordinates[i][azimuth]-coordinates[0][azimuth], 2*math.Pi)
		}
	}
}

// unmirror gives some coordinates the hand that a growth does. A configuration from a file may have the other, as where two hydrogens
// have traded names, and could then never be retraced. No move leads there, so the factor for leaving does not matter.
func (j *joint) unmirror(coordinates []spherical) {
	if j.handed && len(coordinates) > 1 && coordinates[1][azimuth]*j.reference[1][azimuth] < 0 {
		for i := range coordinates[1:] {
			coordinates[i+1][azimuth] *= -1
		}
	}
}

// axis is the sites on which the joint hangs.
func (j *joint) axis() Set {
	if j.from < 0 {
		return SetOf(j.at)
	}
	return SetOf(j.from, j.at)
}

// free reports whether a coordinate of one of its atoms can change.
func (m *Molecule) free(j *joint, atom, coordinate int) bool {
	switch site := j.atoms[atom]; {
	case coordinate == radius:
		return m.rings[j.at] == 0 && m.rings[site] == 0 && m.bond(j.at, site).Spring != Fixed
	case j.from < 0 || coordinate == azimuth && atom == 0:
		return true
	}
	return m.rings[j.at] == 0
}

func (m *Molecule) bond(i, j int) *Bond {
	return &m.Bonds[slices.IndexFunc(m.Bonds, func(b Bond) bool { return SetOf(b.Sites[:]...) == SetOf(i, j) })]
}

// profile returns the energy along one coordinate, of the nearby terms that it decides, with the others as they then are.
func (m *Molecule) profile(j *joint, coordinates []spherical, atom, coordinate int) func(value float64) float64 {
	own := SetOf(j.atoms[atom])
	near := own | SetOf(j.at)
	switch {
	case coordinate == polar:
		near |= j.axis()
	case coordinate == azimuth && atom > 0:
		own |= SetOf(j.atoms[0])
		near |= j.axis() | SetOf(j.atoms[:atom]...)
	case coordinate == azimuth && j.guide >= 0:
		own = SetOf(j.atoms...)
		near |= own | j.axis() | m.neighbors[j.from]
	}
	terms, x, moved := m.among(near, own), slices.Clone(m.Reference), slices.Clone(coordinates)
	if coordinate == azimuth && len(m.Bends) == 0 { // so the reference shape says nothing of their distances
		terms.Pairs = nil
	}
	f := j.frame(x)
	return func(value float64) float64 {
		copy(moved, coordinates)
		moved[atom][coordinate] = value
		j.place(&f, moved, x)
		return terms.Energy(x)
	}
}

// A step is a joint in some order of growth, with the terms that it completes.
type step struct {
	*joint
	terms Terms
}

// A plan lists the steps of a growth.
type plan []step

// sites are those that it places.
func (p plan) sites() (s Set) {
	for _, own := range p {
		s |= SetOf(own.atoms...)
	}
	return s
}

// plan grows all that is not yet placed, outward from some bonds.
func (m *Molecule) plan(placed Set, bonds ...[2]int) (p plan) {
	for ; len(bonds) > 0; bonds = bonds[1:] {
		from, at := bonds[0][0], bonds[0][1]
		fresh := m.fragment(at) &^ placed
		if fresh == 0 {
			continue
		}
		guide := -1
		for other := range (m.neighbors[from] & placed &^ SetOf(at)).Members {
			guide = other
		}
		placed |= fresh
		p = append(p, m.step(guide, from, at, fresh, placed))
		for site := range (fresh &^ m.rings[at]).Members {
			for inner := range (m.neighbors[site] & (m.rings[at] | SetOf(at))).Members {
				bonds = append(bonds, [2]int{inner, site})
			}
		}
	}
	return p
}

// step has a joint that is known already, or a new one. The first atom of a ring is a neighbor, and so lies off the axis.
func (m *Molecule) step(guide, from, at int, atoms, placed Set) step {
	terms := m.among(placed, atoms)
	for _, j := range m.joints {
		if j.guide == guide && j.from == from && j.at == at {
			return step{j, terms}
		}
	}
	j := &joint{local: terms, handed: m.handed(at), number: len(m.joints), guide: guide, from: from, at: at, reference: make([]spherical, atoms.count())}
	j.atoms = slices.AppendSeq(slices.Collect((atoms & m.neighbors[at]).Members), (atoms &^ m.neighbors[at]).Members)
	m.joints = append(m.joints, j)
	return step{j, terms}
}
