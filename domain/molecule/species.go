package molecule

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/num/quat"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/topology"
)

// A Site is a point of a molecule.
type Site struct {
	Name, Element string
	Type          string // by which a force field may make an exception to its rule of mixing
	Position      [3]float64
	Mass, Charge  float64
	// A site with a core has an Epsilon above 0. Steepness is a third parameter, for a potential that has one.
	Sigma, Epsilon, Steepness float64
}

// HasCore reports whether the site has a pair potential with others.
func (s *Site) HasCore() bool { return s.Epsilon > 0 }

// class is what decides its pair potentials.
func (s *Site) class() Site {
	return Site{Type: s.Type, Sigma: s.Sigma, Epsilon: s.Epsilon, Steepness: s.Steepness}
}

// A Species is a molecule, which has at least one core.
type Species struct {
	Name  string
	Sites []Site
	// Topology is nil for a rigid molecule. The positions of the sites are otherwise those of its reference shape.
	Topology *topology.Molecule
}

// Centered returns the species about the centroid of its cores. That is the position of a molecule,
// about which it turns, and which a volume move scales. No average depends on that choice.
func (s Species) Centered() Species {
	center, sites := s.centroid((*Site).HasCore), make([]Site, len(s.Sites))
	for i, site := range s.Sites {
		site.Position = minus(site.Position, center)
		sites[i] = site
	}
	return Species{s.Name, sites, s.Topology}
}

func minus(a, b [3]float64) [3]float64 { return [3]float64{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

func (s *Species) centroid(of func(*Site) bool) (mean [3]float64) {
	n := 0.0
	for i := range s.Sites {
		if of(&s.Sites[i]) {
			n++
			for k, x := range s.Sites[i].Position {
				mean[k] += (x - mean[k]) / n
			}
		}
	}
	return mean
}

// Mass is that of all sites.
func (s *Species) Mass() (mass float64) {
	for _, site := range s.Sites {
		mass += site.Mass
	}
	return mass
}

// Charge is the net charge, without the rounding of its sum.
func (s *Species) Charge() (charge float64) {
	for _, site := range s.Sites {
		charge += site.Charge
	}
	return math.Round(charge*1e9) / 1e9
}

// Charged reports whether any site is.
func (s *Species) Charged() bool {
	return slices.ContainsFunc(s.Sites, func(site Site) bool { return site.Charge != 0 })
}

// Extent is the greatest distance between two sites.
func (s *Species) Extent() (extent float64) {
	for i, a := range s.Sites {
		for _, b := range s.Sites[:i] {
			extent = max(extent, domain.Distance(a.Position, b.Position))
		}
	}
	return extent
}

// reach is how far a charge can get from their centroid.
func (s *Species) reach() (reach float64) {
	charged := func(site *Site) bool { return site.Charge != 0 }
	centroid := s.centroid(charged)
	var spans [][]float64
	if s.Topology != nil {
		spans = s.Topology.Spans()
	}
	for i := range s.Sites {
		own, others := domain.Distance(s.Sites[i].Position, centroid), 0.0
		for j := 0; j < len(spans); j++ { // the mean of its distances to all is a bound
			if charged(&s.Sites[j]) {
				others++
				own += (spans[i][j] - own) / others
			}
		}
		if charged(&s.Sites[i]) {
			reach = max(reach, own)
		}
	}
	return reach
}

// size is the diameter of a ball that has about the volume of the cores together.
func (s *Species) size() float64 {
	const steps = 24
	radius := 0.0
	for _, site := range s.Sites {
		if site.HasCore() {
			radius = max(radius, domain.Length(site.Position)+site.Sigma/2)
		}
	}
	inside, ball := 0.0, 0.0
	for i := range steps * steps * steps {
		var p [3]float64
		for k, n := range [3]int{i % steps, i / steps % steps, i / steps / steps} {
			p[k] = radius * (float64(2*n+1)/steps - 1)
		}
		if domain.Length(p) < radius {
			ball++
		}
		for _, site := range s.Sites {
			if site.HasCore() && domain.Distance(p, site.Position) < site.Sigma/2 {
				inside++
				break
			}
		}
	}
	return 2 * radius * math.Cbrt(inside/ball)
}

// Fit returns the position and the orientation of a centered species that bring some of its sites nearest to some
// positions (Horn, J. Opt. Soc. Am. A 4, 629 (1987)), and the greatest distance that is left. The cores keep their centroid.
func (s *Species) Fit(sites []int, positions [][3]float64) (center [3]float64, o domain.Orientation, miss float64) {
	var own, given Species
	anchored := func(site *Site) bool { return site.HasCore() }
	cores := 0
	for i, n := range sites {
		site := s.Sites[n]
		own.Sites = append(own.Sites, site)
		site.Position = positions[i]
		given.Sites = append(given.Sites, site)
		if site.HasCore() {
			cores++
		}
	}
	if cores == 0 {
		anchored = func(*Site) bool { return true }
	}
	from, to := own.centroid(anchored), given.centroid(anchored)

	// The sum of (q·a·q*)·b is a quadratic form in q, whose greatest eigenvector is wanted.
	form := mat.NewSymDense(4, nil)
	basis := [4]quat.Number{{Real: 1}, {Imag: 1}, {Jmag: 1}, {Kmag: 1}}
	pure := func(v [3]float64) quat.Number { return quat.Number{Imag: v[0], Jmag: v[1], Kmag: v[2]} }
	for n := range sites {
		a, b := pure(minus(own.Sites[n].Position, from)), pure(minus(positions[n], to))
		for i := range basis {
			for j := range basis[:i+1] {
				form.SetSym(i, j, form.At(i, j)+quat.Mul(quat.Mul(basis[i], a), quat.Conj(quat.Mul(b, basis[j]))).Real)
			}
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(form, true) {
		return center, o, math.Inf(1)
	}
	eigen.VectorsTo(&vectors)
	mat.Col(o[:], 3, &vectors)
	center = minus(to, o.Rotate(from))
	for n, site := range own.Sites {
		miss = max(miss, domain.Distance(o.Rotate(site.Position), minus(positions[n], center)))
	}
	return center, o, miss
}
