// Package gibbs finds two coexisting fluids without an interface between them, in
// two boxes that trade particles and volume (Panagiotopoulos's Gibbs ensemble).
package gibbs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/binary"
	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/observe"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// System is what the two boxes hold together.
type System struct {
	// Setup has all the particles. At fixed volume its box is the sum of the two.
	Setup   replica.Setup `store:"setup"`
	Species []string      `store:"species"`
	Masses  []float64     `store:"masses"` // of those, if they are known

	Dense  float64 `store:"dense"`  // the density at which the liquid starts
	Thrift int     `store:"thrift"` // how often the test particles are halved, if each must be grown and that leaves enough
}

// Run is the state of the method, as plain data. Even walkers are the thin boxes,
// and odd ones the dense.
type Run struct {
	System   `store:"system"`
	Sampler  sampler.Sampler `store:"sampler"`
	Recenter int             `store:"recenter"` // how often the overall composition was changed
	Failure  string          `store:"failure"`

	// Survey is nil unless the boxes gave up. Once they have been Surveyed, they have started from one of its tie lines, and not from the Others.
	Survey   *binary.Run `store:"survey"`
	Surveyed bool        `store:"surveyed"`
	Others   []tieLine   `store:"others"`
}

func (s *System) isobaric() bool { return s.Setup.Ensemble == replica.NPT }

// free reports whether the coexistence is the same at any overall composition
// that splits at all. By the phase rule, that of two species at a pressure is.
func (s *System) free() bool { return s.isobaric() && len(s.Species) == 2 }

// Boxes returns how the two boxes start: far apart, since separating from one
// density would take them through droplets and slabs that outlive a run.
func (s *System) Boxes() [2]replica.Setup {
	n, volume := s.Setup.Scatter, s.Setup.Start.Volume
	thin, dense, inDense := min(s.Setup.Fields.Beta*s.Setup.Fields.Pressure, s.Dense/4), s.Dense, n/2
	volumes := [2]float64{float64(n-inDense) / thin, float64(inDense) / dense}
	if !s.isobaric() { // the lever rule
		mean := float64(n) / volume
		thin, dense = min(mean/4, dense/12), max(dense, 1.25*mean)
		volumes[1] = volume * (mean - thin) / (dense - thin)
		volumes[0], inDense = volume-volumes[1], min(int(math.Round(dense*volumes[1])), n-1)
	}
	boxes := [2]replica.Setup{s.box(n-inDense, volumes[0]), s.box(inDense, volumes[1])}
	for i, label := range s.Setup.Labels { // which are in order, so that each box gets its share
		box := &boxes[(i+1)*inDense/n-i*inDense/n]
		box.Labels = append(box.Labels, label)
	}
	return boxes
}

func (s *System) box(particles int, volume float64) replica.Setup {
	box := s.Setup.Resized(volume)
	box.Scatter, box.Labels = particles, nil
	return box
}

// moves fills in what the user left open. A volume move costs up to half a sweep.
func (s *System) moves() move.Mix {
	m := s.Setup.FirstMoves()
	if !s.Setup.Mixed() {
		m.Rescale.Share = 1.5 / float64(s.Setup.Scatter+20)
		m.SetExchanges(0.55)
		if s.isobaric() { // where it is of one box
			m.Rescale.Share *= 2
		}
		if len(s.Species) > 1 {
			m.Relabel.Share = 0.05
		}
		m.Translate.Share = 1 - m.Rescale.Share - m.Exchanges() - m.Relabel.Share
	}
	return m
}

// New starts a run with so many pairs of boxes.
func New(h *replica.Host, s System, walkers int) (*Run, error) {
	r := &Run{System: s}
	return r, r.start(h, s.Boxes(), walkers)
}

func (r *Run) start(h *replica.Host, boxes [2]replica.Setup, pairs int) error {
	team := replica.NewCouples(h, pairs, replica.Coupling{Isobaric: r.isobaric()})
	for i, w := range team.Local(h) {
		if err := boxes[i%2].Seat(h, w); err != nil {
			return err
		}
		w.Moves = r.moves()
		if h.Model.Traits().Flexible() && !r.Setup.Mixed() { // whose transfers cost several translations each
			w.Moves.Insert.Wanted = 6 / float64(r.Setup.Scatter)
		}
		if t := h.Model.Traits(); i%2 == 1 && t.Oriented() && t.Substance != nil && !r.Setup.Mixed() { // whose transfers cost far more than the aim
			w.Moves.Insert.Cavity = move.CavityRadius(t.Substance, w.Fields.Beta)
		}
	}
	r.Sampler = sampler.New(h, team, replica.NPT, r.Setup.Scatter/2)
	return nil
}

// observer has few test particles, since they are only a check.
func (s *System) observer() *observe.Observer {
	return &observe.Observer{Species: s.Species, Masses: s.Masses, Shifting: true, TestParticles: true, Thrift: 3 + s.Thrift}
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	switch {
	case r.Survey != nil && !r.Surveyed:
		return r.survey(h)
	case r.Failure != "": // and there may be no boxes
		return true, nil
	}
	fresh, err := r.sample(h, goal)
	if fresh && err == nil && r.needsSurvey() {
		r.Survey = binary.New(h.Model, binary.Request{Species: r.Species, Temperature: 1 / r.Setup.Fields.Beta}, len(r.Sampler.Team.Walkers)/2)
	}
	return fresh, err
}

func (r *Run) sample(h *replica.Host, goal result.Precision) (bool, error) {
	defer h.Observing(r.observer().Observers()...)()
	s := &r.Sampler
	fresh, err := s.Advance(h, goal)
	const recent = 8
	blocks := len(s.Series.Blocks)
	if fresh && s.Merged() && observe.Effective(s.SideSums()[1], 0) < observe.LeastEffective/8 {
		r.Thrift = 0
	}
	if !fresh || err != nil || len(r.Species) == 0 || blocks == 0 {
		return fresh, err
	}
	if !s.Producing && blocks < block.Least/2 {
		r.aim()
	}
	if !r.free() || blocks < recent {
		return true, nil
	}
	sides := [2]replica.Sums{block.Sum(s.Side(0)[blocks-recent:]), block.Sum(s.Side(1)[blocks-recent:])}
	if min(sides[0].Mean(replica.N), sides[1].Mean(replica.N)) > 0.25*float64(r.Setup.Scatter) {
		return true, nil
	}
	const mostRecenterings = 40
	boxes, ok := r.centered(sides)
	r.Recenter++
	if !ok || r.Recenter > mostRecenterings {
		r.Failure = "one box keeps emptying at every composition that was tried, so there are no results: " +
			"any two phases here are too alike or too pure for this number of particles"
		return true, nil
	}
	return true, r.start(h, boxes, len(s.Team.Walkers)/2)
}

// aim weights each species by how much the boxes differ in it, so that they are
// told apart even if they are two liquids of one density.
func (r *Run) aim() {
	s := &r.Sampler
	last := len(s.Series.Blocks) - 1
	weights := make([]float64, len(r.Species))
	for kind := range weights {
		weights[kind] = observe.Density(s.Of(1)[last], kind) - observe.Density(s.Of(0)[last], kind)
	}
	if largest := floats.Norm(weights, math.Inf(1)); largest > 0 {
		floats.Scale(1/largest, weights)
		s.Team.Coupling.Weights = weights
	}
}

// centered returns the [System.halves] of the boxes that gave some sums, unless one was empty or a species has all but gone.
func (s *System) centered(sides [2]replica.Sums) (boxes [2]replica.Setup, ok bool) {
	var line tieLine
	for k, sums := range sides {
		if !(sums.Mean(replica.N) > 0.5) {
			return boxes, false
		}
		line[k] = binary.Phase{Fraction: observe.Fraction(sums, 0), Density: sums.Mean(replica.Density)}
	}
	boxes = s.halves(line)
	seconds := 0
	for _, label := range slices.Concat(boxes[0].Labels, boxes[1].Labels) {
		seconds += int(label)
	}
	return boxes, min(seconds, 2*boxes[0].Scatter-seconds) >= 4
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	volume := "and volume"
	if r.isobaric() {
		volume = "at one pressure"
	}
	return "Coexistence in the Gibbs ensemble", "Independent pairs of boxes traded particles " + volume + " until they showed no trend. " +
		"The denser box is called the liquid. The virial and test particles measured the pressure and the chemical potentials of each, " +
		"as a check. Each error is one standard error, from a jackknife over blocks of time."
}
