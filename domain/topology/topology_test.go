package topology_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/binodal/binodal/domain/topology"
)

const degree, stiffness = math.Pi / 180, 62500 // TraPPE's, in kelvin

// skeleton returns the fixed bonds from each site but the first to an earlier one, with a bend at every angle.
func skeleton(angle float64, parents ...int) (t topology.Terms) {
	for i, parent := range parents {
		for _, b := range t.Bonds {
			if k := slices.Index(b.Sites[:], parent); k >= 0 {
				t.Bends = append(t.Bends, topology.Bend{Sites: [3]int{b.Sites[1-k], parent, i + 1}, Angle: angle * degree, Stiffness: stiffness})
			}
		}
		t.Bonds = append(t.Bonds, topology.Bond{Sites: [2]int{parent, i + 1}, Length: 1.54})
	}
	return t
}

func build(t *testing.T, terms topology.Terms) *topology.Molecule {
	t.Helper()
	m, err := topology.New(make([]string, len(terms.Bonds)+1), terms, nil)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func direction(polar, azimuth float64) r3.Vec {
	return r3.Scale(1.54, r3.Vec{X: math.Sin(polar) * math.Cos(azimuth), Y: math.Sin(polar) * math.Sin(azimuth), Z: math.Cos(polar)})
}

// A specimen is a molecule whose shapes a grid can cover.
type specimen struct {
	terms   topology.Terms
	centers []float64 // of the coordinates
	widths  []float64
	points  int
	shape   func(q []float64) (x []r3.Vec, measure float64)
}

// star has its bonds from the first site. The second lies along the axis, and the third in a plane.
func star(angle float64, arms, points int) specimen {
	s := specimen{terms: skeleton(angle, make([]int, arms)...), centers: []float64{angle * degree}, widths: []float64{0.45}, points: points}
	for arm := range arms - 2 {
		s.centers, s.widths = append(s.centers, angle*degree, 2*math.Pi/3*float64(arm+1)), append(s.widths, 0.45, 0.6)
	}
	if arms == 3 { // which can lie flat
		s.centers[2], s.widths[2] = math.Pi-0.8, 0.8
	}
	s.shape = func(q []float64) ([]r3.Vec, float64) {
		x, measure := []r3.Vec{{}, direction(0, 0), direction(q[0], 0)}, math.Sin(q[0])
		for own := range slices.Chunk(q[1:], 2) {
			x, measure = append(x, direction(own[0], own[1])), measure*math.Sin(own[0])
		}
		return x, measure
	}
	return s
}

func specimens() map[string]specimen {
	butane := specimen{terms: skeleton(114, 0, 1, 2), centers: []float64{2, 2, 0}, widths: []float64{0.45, 0.45, math.Pi}, points: 40}
	butane.terms.Torsions = []topology.Torsion{{Sites: [4]int{0, 1, 2, 3}}}
	butane.terms.Torsions[0].AddCosines([]float64{0, 355.03, -68.19, 791.32})
	butane.terms.Pairs = []topology.Pair{{Sites: [2]int{0, 3}, Charge: -3000}}
	butane.shape = func(q []float64) ([]r3.Vec, float64) {
		third := direction(0, 0)
		return []r3.Vec{direction(q[0], 0), {}, third, r3.Add(third, direction(math.Pi-q[1], q[2]))}, math.Sin(q[0]) * math.Sin(q[1])
	}
	springs := specimen{centers: []float64{1, 1, math.Pi / 2}, widths: []float64{0.99, 0.99, math.Pi / 2}, points: 40}
	springs.terms.Bonds = []topology.Bond{{Sites: [2]int{0, 1}, Spring: topology.Harmonic, Length: 1, Stiffness: 15000}, {Sites: [2]int{1, 2}, Spring: topology.FENE, Length: 2, Stiffness: 2000}}
	springs.terms.Pairs = []topology.Pair{{Sites: [2]int{0, 2}, Charge: 800}}
	springs.shape = func(q []float64) ([]r3.Vec, float64) {
		return []r3.Vec{{Z: q[0]}, {}, r3.Scale(q[1]/1.54, direction(q[2], 0))}, q[0] * q[0] * q[1] * q[1] * math.Sin(q[2])
	}
	return map[string]specimen{"butane": butane, "isobutane": star(112, 3, 30), "neopentane": star(109.47, 4, 12), "springs": springs}
}

// observe returns the energy, and moments of a bend and of the distance between the last site and the first two, which follows any torsion.
func observe(terms *topology.Terms, x []r3.Vec) []float64 {
	last, cos := x[len(x)-1], r3.Cos(r3.Sub(x[1], x[0]), r3.Sub(x[2], x[0]))
	return []float64{terms.Energy(x), cos, cos * cos, r3.Norm2(r3.Sub(last, x[0])), r3.Norm2(r3.Sub(last, x[1]))}
}

// integrate returns the means of that and βF, by the midpoint rule.
func (s *specimen) integrate(beta float64) (means []float64, free float64) {
	q, at, sum := make([]float64, len(s.centers)), make([]int, len(s.centers)), 0.0
	means = make([]float64, 5)
	for grid := combin.NewCartesianGenerator(slices.Repeat([]int{s.points}, len(q))); grid.Next(); {
		for k, n := range grid.Product(at) {
			q[k] = s.centers[k] + s.widths[k]*(float64(2*n+1)/float64(s.points)-1)
		}
		x, measure := s.shape(q)
		values := observe(&s.terms, x)
		if weight := measure * math.Exp(-beta*values[0]); weight > 0 {
			sum += weight
			for k := range means {
				means[k] += (values[k] - means[k]) * weight / sum
			}
		}
	}
	return means, -math.Log(sum)
}

func TestEveryMoveSamplesALoneMolecule(t *testing.T) {
	const beta, blocks, length, standardErrors = 1.0 / 400, 20, 600, 4.5
	for name, s := range specimens() {
		m, random := build(t, s.terms), rand.New(rand.NewPCG(1, 2))
		want, _ := s.integrate(beta)
		g := m.NewGrower()

		for move, propose := range map[string]func(x []r3.Vec) float64{
			"a whole growth": func(x []r3.Vec) float64 {
				return -g.Grow(x, true, beta, nil, random) + g.Grow(x, false, beta, nil, random)
			},
			"a regrowth": func(x []r3.Vec) float64 { return g.Regrow(x, beta, nil, random).LnFactor },
			"a flex":     func(x []r3.Vec) float64 { return g.Flex(x, beta, 1, random).LnFactor },
		} {
			x, means := slices.Clone(m.Reference), make([][]float64, len(want))
			for k := range means {
				means[k] = make([]float64, blocks)
			}
			random = rand.New(rand.NewPCG(1, 2))
			for i := range blocks * length {
				next := propose
				if name == "butane" && i%8 == 0 && move == "a flex" || name == "springs" && i%2 == 0 && move == "a regrowth" { // which cannot reach all by themselves
					next = func(x []r3.Vec) float64 {
						return -g.Grow(x, true, beta, nil, random) + g.Grow(x, false, beta, nil, random)
					}
				}
				if y := slices.Clone(x); math.Log(random.Float64()) < next(y)-beta*(m.Energy(y)-m.Energy(x)) {
					x = y
				}
				for k, value := range observe(&s.terms, x) {
					means[k][i/length] += value / length
				}
			}
			for k := range means {
				if got, deviation := stat.MeanStdDev(means[k], nil); math.Abs(got-want[k]) > standardErrors*stat.StdErr(deviation, blocks)+1e-9 {
					t.Errorf("%s, by %s: mean %d is %.6g ± %.2g, want %.6g", name, move, k, got, stat.StdErr(deviation, blocks), want[k])
				}
			}
		}
	}
}

// A chain whose sites all differ must keep its own shapes, though it slithers.
func TestSlitheringKeepsTheEndsApart(t *testing.T) {
	const beta, blocks, length = 1.0 / 400, 20, 1500
	s := specimens()["butane"]
	s.terms.Bends[0].Angle, s.centers[0] = 100*degree, 100*degree
	m, random := build(t, s.terms), rand.New(rand.NewPCG(1, 2))
	want, _ := s.integrate(beta)
	g, x, means, slid := m.NewGrower(), slices.Clone(m.Reference), make([]float64, blocks), 0
	for i := range blocks * length {
		y := slices.Clone(x)
		if r := g.Regrow(y, beta, nil, random); math.Log(random.Float64()) < r.LnFactor-beta*r.Strain {
			x, slid = y, slid+len(r.Slid)
		}
		means[i/length] += observe(&s.terms, x)[1] / length
	}
	if got, deviation := stat.MeanStdDev(means, nil); math.Abs(got-want[1]) > 4*stat.StdErr(deviation, blocks) || slid < 100 {
		t.Errorf("the mean cosine is %.5f ± %.5f, want %.5f; %d sites slid", got, stat.StdErr(deviation, blocks), want[1], slid)
	}
}

func TestAMoleculeOfTheOtherHandCanBeRemoved(t *testing.T) {
	m := build(t, star(109.47, 4, 0).terms)
	x := slices.Clone(m.Reference)
	x[1], x[2] = x[2], x[1]
	if lnFactor := m.NewGrower().Grow(x, true, 1.0/300, nil, rand.NewPCG(1, 2)); math.IsInf(lnFactor, 0) {
		t.Errorf("retracing it gives the factor exp(%v)", lnFactor)
	}
}

func TestTheInternalFreeEnergyFollowsQuadrature(t *testing.T) {
	const cold, hot = 330, 400
	for _, name := range []string{"isobutane", "butane"} {
		if name == "butane" && testing.Short() {
			break
		}
		s := specimens()[name]
		f := build(t, s.terms).Internal(cold, hot)
		means, first := s.integrate(1.0 / cold)
		_, second := s.integrate(1.0 / hot)
		if got := f.At(1.0/hot) - f.At(1.0/cold); math.Abs(got-(second-first)) > 3e-3 {
			t.Errorf("%s: βF rises by %.4f, want %.4f", name, got, second-first)
		}
		if got := -f.Slope(1.0 / cold); math.Abs(got-means[0]/cold) > 0.03 {
			t.Errorf("%s: βU is %.3f, want %.3f", name, got, means[0]/cold)
		}
	}
}

// Beads with no bends can take any angles, whatever shape has the least energy. Blind sampling gives βF.
func TestTheFreeEnergyOfAFloppyChainMissesNoShapes(t *testing.T) {
	const beads, samples = 5, 200_000
	var terms topology.Terms
	for i := range beads - 1 {
		terms.Bonds = append(terms.Bonds, topology.Bond{Sites: [2]int{i, i + 1}, Length: 1.54})
		for j := range i {
			terms.Pairs = append(terms.Pairs, topology.Pair{Sites: [2]int{j, i + 1}, Dispersion: func(r float64) float64 { return 4 * (math.Pow(1.54/r, 12) - math.Pow(1.54/r, 6)) }})
		}
	}
	random, x, weights := rand.New(rand.NewPCG(3, 4)), make([]r3.Vec, beads), make([]float64, samples)
	for n := range weights {
		for i := range beads - 1 {
			x[i+1] = r3.Add(x[i], direction(math.Acos(2*random.Float64()-1), 2*math.Pi*random.Float64()))
		}
		weights[n] = math.Exp(-terms.Energy(x))
	}
	mean, deviation := stat.MeanStdDev(weights, nil)
	f, want := build(t, terms).Internal(1, 0.9), -math.Log(mean)-(beads-1)*math.Log(4*math.Pi)
	if e := math.Hypot(f.Error, stat.StdErr(deviation, samples)/mean); math.Abs(f.Values[0]-want) > 4*e || e > 0.02 {
		t.Errorf("βF is %.4f, want %.4f ± %.4f", f.Values[0], want, e)
	}
}

func TestOnlyAFlatAndStiffRingIsHeldRigid(t *testing.T) {
	for _, c := range []struct {
		angle, barrier float64
		want           string
	}{{120, 5000, ""}, {111, 0, "cyclohexane"}, {120, 0, "may be held rigid"}} {
		var terms topology.Terms
		for i := range 6 {
			sites := [4]int{i, (i + 1) % 6, (i + 2) % 6, (i + 3) % 6}
			terms.Bonds = append(terms.Bonds, topology.Bond{Sites: [2]int(sites[:]), Length: 1.4})
			terms.Bends = append(terms.Bends, topology.Bend{Sites: [3]int(sites[:]), Angle: c.angle * degree, Stiffness: stiffness})
			terms.Torsions = append(terms.Torsions, topology.Torsion{Sites: sites})
			terms.Torsions[i].AddPeriodic(c.barrier, 2, math.Pi)
		}
		switch m, err := topology.New(make([]string, 6), terms, nil); {
		case c.want != "" && (err == nil || !strings.Contains(err.Error(), c.want)):
			t.Errorf("%+v gave the error %v", c, err)
		case c.want == "" && (err != nil || !m.Rigid() || math.Abs(r3.Norm(r3.Sub(m.Reference[0], m.Reference[3]))-2.8) > 1e-3):
			t.Errorf("benzene is no rigid hexagon: %v", err)
		}
	}
}
