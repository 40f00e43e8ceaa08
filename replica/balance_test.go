package replica

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/defect"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/domain/melt"
	"github.com/binodal/binodal/domain/molecule"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/internal/fixture"
	"github.com/binodal/binodal/internal/fixture/water"
	"github.com/binodal/binodal/replica/internal/chance"
	"github.com/binodal/binodal/replica/move"
)

// A specimen is a small system, with a region of its states that can be drawn from uniformly.
type specimen struct {
	model domain.Model
	moves []string // that make sense for it, besides translations
	// On sites, the particles are within some fraction of the box of theirs, in one of the phases.
	sites    [][]domain.Point
	reach    float64
	phases   []int
	spectrum *move.Spectrum
	rungs    int
}

const (
	specimenEdge  = 4.2
	mostParticles = 3
	lnVolumeRange = 1.6
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// specimens lists every kind of model, and every model that can be built on each substance.
func specimens() map[string]specimen {
	k, box := fastestKernel(), domain.Cuboid(specimenEdge, specimenEdge, specimenEdge)
	lj, hard := pair.New(pair.LennardJones(1, 1.2), 2, pair.Tail, k), pair.New(pair.HardSphere(1.2), 0, "", k)
	free := []string{"exchanges", "aimed", "Rescale", "anisotropic", "Aggregate", "Hop"}
	mixed := append(slices.Clip(free), "Relabel")
	all := map[string]specimen{
		"species": {model: pair.NewMixture([][]*pair.Model{{lj, hard}, {hard, lj}}), moves: mixed, spectrum: &move.Spectrum{LnActivities: []float64{0, -0.7}}},
		"diameters": {
			model: pair.NewPolydisperse(pair.New(pair.SoftSphere(1, 1, 6), 1.4, pair.Tail, k), 0.8, 1.4), moves: mixed,
			spectrum: &move.Spectrum{Diameters: []float64{0.8, 1.4}, LnActivities: []float64{0, 1}},
		},
		"ising": {model: spin.Ising(), moves: []string{"Flip", "Permute", "Hop"}},
		"potts": {model: spin.Potts(3), moves: []string{"Flip", "Permute", "Hop"}},
	}
	// Dumbbells whose charges matter at this temperature, and crowd each other enough for the first test of an insertion to.
	dipole := molecule.Species{Sites: []molecule.Site{
		{Sigma: 1.2, Epsilon: 2, Charge: 0.04}, {Sigma: 1, Epsilon: 1, Charge: -0.04, Position: [3]float64{0.5, 0, 0}},
	}}
	atom := molecule.Species{Sites: []molecule.Site{{Sigma: 1.3, Epsilon: 1}}}
	roughly := func(species ...molecule.Species) domain.Model { // with few waves, since each draw lays them out
		f := water.Model(k, 2, species...).ForceField
		f.Tolerance = 1e-2
		return must(molecule.New(f))
	}
	all["molecules"] = specimen{model: roughly(dipole), moves: free}
	all["two molecules"] = specimen{model: roughly(dipole, atom), moves: mixed, spectrum: all["species"].spectrum}

	// Four sites that are close enough to interact, and the same with one a little displaced.
	first := crystal.Structure{Box: box, Sites: []domain.Point{{}, box.Point([3]float64{1.5, 0, 0}), box.Point([3]float64{0, 1.5, 0}), box.Point([3]float64{1.5, 1.5, 0})}}
	second := crystal.Structure{Box: box, Sites: append(slices.Clone(first.Sites[:3]), box.Point([3]float64{1.4, 1.4, 0.3}))}
	both := [][]domain.Point{first.Sites, second.Sites}
	for name, s := range map[string]domain.Substance{
		"soft pairs": lj, "hard spheres": hard, "square wells": pair.New(pair.SquareWell(1, 1, 1.6), 0, "", k),
		"embedded atoms": must(manybody.New(manybody.EmbeddedAtom(fixture.Metal()).Interpolate(), 0, k)),
	} {
		all[name] = specimen{model: s, moves: append(slices.Clip(free), "gradual")}
		all[name+" on sites"] = specimen{
			model: must(crystal.New(s, crystal.Spec{Phases: []crystal.Structure{first}})), moves: []string{"Rescale", "anisotropic"}, sites: both, reach: 0.05,
		}
		all[name+" with an interstitial"] = specimen{
			model: defect.New(s, &first), moves: []string{"Grow", "Swap"}, reach: 0.04, rungs: defect.Rungs + 1,
			sites: [][]domain.Point{append(slices.Clone(first.Sites), first.Sites[3])},
		}
		if t := s.Traits(); t.Core == 0 || !t.Thermal {
			all[name+" in two crystals"] = specimen{
				model: must(crystal.New(s, crystal.Spec{Phases: []crystal.Structure{first, second}})),
				moves: []string{"Rescale", "Switch"}, sites: both, reach: 0.05, phases: []int{0, 1},
			}
		}
		switching := must(melt.New(s, melt.Switch{Phases: [2]crystal.Structure{first, second}, Beta: 0.5}))
		all[name+" and their melt"] = specimen{model: switching, moves: []string{"Rescale", "Switch"}, sites: both, reach: 0.04, phases: []int{0, 1}}
		all[name+" molten"] = specimen{model: switching, moves: []string{"Swap"}, sites: both, reach: 0.5, phases: []int{1}}
	}
	all["an order parameter"] = specimen{model: domain.WithOrder(lj, func(c *domain.Configuration) float64 { return c.Box.Volume() * float64(len(c.Positions)) }), moves: free}
	return all
}

// mixes has one for each move, by its name, and for the variants of some.
func mixes() map[string]move.Mix {
	usual := move.Mix{
		Translate: move.Translate{Step: 0.25}, Rescale: move.Rescale{Step: 1.2}, Relabel: move.Relabel{Step: 0.3},
		Grow: move.Grow{Step: 0.1}, Aggregate: move.Aggregate{Radius: 1.8},
	}
	all, m := map[string]move.Mix{}, usual
	for one, share := range m.All {
		*share = 1
		all[reflect.TypeOf(one).Elem().Name()] = m
		*share = 0
	}
	m.SetExchanges(1) // each is the other's reverse
	all["exchanges"] = m
	delete(all, "Insert")
	delete(all, "Remove")
	m.Insert.Cavity = 0.9
	all["aimed"], m = m, all["Rescale"]
	m.Rescale.Anisotropic = true
	all["anisotropic"], m = m, all["Rescale"]
	m.Rescale.Gradual = true
	all["gradual"] = m
	return all
}

// draw returns a state of the region, with ln of the measure that the ensemble gives it besides its Boltzmann factor.
func (s *specimen) draw(m *move.Mix, random *rand.Rand) (c domain.Configuration, lnMeasure float64) {
	if spins := s.model.Traits().Spins; spins != nil {
		c.Shape, c.Spins = []int{3, 3}, make([]uint8, 9)
		for i := range c.Spins {
			c.Spins[i] = uint8(random.IntN(spins.States()))
		}
		return c, 0
	}
	n := 4
	if len(s.phases) > 0 {
		c.Phase = s.phases[random.IntN(len(s.phases))]
	}
	if s.sites != nil {
		n = len(s.sites[c.Phase])
	} else if m.Exchanges() > 0 {
		n = random.IntN(mostParticles + 1)
	}
	c.Box = domain.Cuboid(specimenEdge, specimenEdge, specimenEdge)
	switch stretch := func() float64 { return math.Exp(lnVolumeRange * random.Float64() / 3) }; {
	case m.Rescale.Anisotropic:
		c.Box = c.Box.Stretched([3]float64{stretch(), stretch(), stretch()})
	case m.Rescale.Share > 0:
		c.Box = c.Box.Scaled(stretch())
	}
	lnOrderings, _ := math.Lgamma(float64(n + 1))
	lnMeasure = float64(n+1)*math.Log(c.Box.Volume()) - lnOrderings // uniform in ln V
	for i := range n {
		p := fixture.RandomPoint(random)
		for k := 0; k < 3 && s.sites != nil; k++ {
			p[k] = s.sites[c.Phase][i][k] + uint32(int32(2*s.reach*float64(int32(p[k]))))
		}
		c.Positions = append(c.Positions, p)
		if s.model.Traits().Oriented() {
			c.Orientations = append(c.Orientations, domain.RandomOrientation(random))
		}
		if z := s.spectrum; z != nil {
			u := random.Float64()
			label := z.Extent()*u + s.model.Traits().Diameters[0]
			if len(z.Diameters) == 0 {
				label, u = math.Floor(label), math.Floor(label)
			}
			c.Labels, lnMeasure = append(c.Labels, float32(label)), lnMeasure+u*z.LnActivities[1]+math.Log(z.Extent())
		}
	}
	return c, lnMeasure
}

// holds reports whether a state is in the region.
func (s *specimen) holds(c *domain.Configuration) bool {
	for k, width := range c.Box.Widths() {
		if stretch := 3 * math.Log(width/specimenEdge); stretch < -1e-9 || stretch > lnVolumeRange {
			return false
		}
		for i := 0; i < len(c.Positions) && s.sites != nil; i++ {
			if math.Abs(float64(int32(c.Positions[i][k]-s.sites[c.Phase][i][k]))) > s.reach*domain.Span {
				return false
			}
		}
	}
	return true
}

// marks are some functions of a state.
func marks(c *domain.Configuration) []float64 {
	var labels float64
	for _, label := range c.Labels {
		labels += float64(label)
	}
	return []float64{c.Energy, float64(c.Particles), c.Volume, c.Magnetization, c.Spread, float64(c.Phase), c.Gap, c.Order, float64(c.Rung), labels}
}

// States are drawn independently, weighed exactly, and given one trial each. What that makes of the macrostate must be
// what a fresh sum gives. And by detailed balance, as much weight must raise any function of the state as lowers it.
func TestEveryMoveSuitsEveryModel(t *testing.T) {
	untried := mixes()
	for name, s := range specimens() {
		if s.model.Traits().Spins == nil {
			s.moves = append(slices.Clip(s.moves), "Translate")
		}
		for _, kind := range s.moves {
			delete(untried, kind)
			t.Run(name+"/"+kind, func(t *testing.T) { s.check(t, mixes()[kind]) })
		}
	}
	for kind := range untried {
		t.Errorf("no model takes the move %s", kind)
	}
}

func (s *specimen) check(t *testing.T, m move.Mix) {
	const draws, standardErrors = 8000, 4.5
	w := Walker{Random: chance.New(1, 0, 0), Moves: m, Spectrum: s.spectrum}
	w.Fields = domain.Fields{Beta: 0.5, LnActivity: -4.4, Pressure: 0.06, Magnetic: 0.3, Spring: 5, PhaseBias: 0.4}
	rungs, random := max(s.rungs, 1), rand.New(rand.NewPCG(1, 2))
	if m.Hop.Share > 0 {
		rungs, w.Ladder = 2, []domain.Fields{w.Fields, {Beta: 0.3, LnActivity: -4.4, Pressure: 0.2}}
	}
	var net, squares [10]float64
	for range draws {
		c, lnMeasure := s.draw(&m, random)
		c.Rung = random.IntN(rungs)
		domain.Measure(s.model, &c)
		if !(c.Energy < 100) {
			continue
		}
		w.Place(c)
		w.prepare(s.model)
		weight, before := math.Exp(lnMeasure+w.Fields.LnRatio(&c.Macrostate, new(domain.Macrostate))), marks(&c)
		w.step(1)
		fresh := w.Config.Clone()
		domain.Measure(s.model, &fresh)
		after := marks(&fresh)
		if !floats.EqualApprox(marks(&w.Config), after, 1e-3) {
			t.Fatalf("the macrostate is %+v, and afresh %+v", w.Config.Macrostate, fresh.Macrostate)
		}
		for k := range net {
			if math.Abs(after[k]-before[k]) > 1e-4 && s.holds(&fresh) && fresh.Particles <= max(c.Particles, mostParticles) {
				net[k], squares[k] = net[k]+math.Copysign(weight, after[k]-before[k]), squares[k]+weight*weight
			}
		}
	}
	var accepted int64
	for _, rate := range w.Counts.Changes {
		accepted += rate.Accepted
	}
	if accepted < draws/100 {
		t.Errorf("only %d moves were accepted", accepted)
	}
	for k := range net {
		if math.Abs(net[k]) > standardErrors*math.Sqrt(squares[k]) {
			t.Errorf("mark %d has a net flow of %.1f standard errors", k, net[k]/math.Sqrt(squares[k]))
		}
	}
}
