package flat

import (
	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/internal/wire"
	"github.com/binodal/binodal/replica"
)

// report is what a walker did in an epoch of the survey or of learning.
type report struct {
	Value  float64
	Step   float64
	Counts replica.Counts

	// For the builders that go by histograms, from the bin First:
	First           int
	Visits, Weights []float64
	EnergyBias      []replica.EnergyBand
}

// A harvest is what some walkers tallied.
type harvest struct {
	Tally    replica.Tally
	Energies replica.Histogram[float32]
}

// poolTallies takes the tallies of all walkers, and adds up those of the walkers in their windows.
// Its messages grow with the range, and not with the walkers.
func (s *Sampler) poolTallies(h *replica.Host) harvest {
	first, own := 0, []harvest(nil)
	for i, w := range s.Team.Local(h) {
		tally, energies := w.Window.TakeTallies()
		first = i - len(own)
		if s.Stage != producing && !s.Posts[i].Placed {
			tally, energies = replica.NewTally(tally.First, 0, s.Land.Axis), replica.Histogram[float32]{Temperature: energies.Temperature}
		}
		own = append(own, harvest{tally, energies})
	}
	return wire.Sum(h.Comm, first, own, func(a, b harvest) harvest {
		return harvest{a.Tally.Joined(b.Tally), s.sumHistograms(a.Energies, b.Energies)}
	})
}

// gentlePull draws a walker in slowly enough for it to stay near equilibrium.
const gentlePull = 0.25

// assign gives a walker a new window, toward which it then travels.
func (p *Post) assign(low, high int, unitTrials int64) {
	*p = Post{Low: low, High: high, Marks: [2]int{low, high}, UnitTrials: unitTrials, Value: p.Value, Pull: gentlePull}
}

// distance is how many bins the walker lies outside its window.
func (p *Post) distance(bin int) int { return max(p.Low-bin, bin-p.High, 0) }

// window returns a walker's window. If the walker is outside, the window
// stretches to it and slopes inward.
func (s *Sampler) window(p *Post) *replica.Window {
	axis := s.Land.Axis
	at := axis.Bin(p.Value)
	low, high := min(p.Low, at), max(p.High, at)
	w := replica.NewWindow(axis, low, s.weights(low, high), s.histogramTemperature())
	for i := range w.Weights {
		w.Weights[i] -= p.Pull * float64(p.distance(low+i))
	}
	for i := range w.Gauge {
		w.Gauge[i] = s.gauge(low - axis.Reach + i)
		if s.hasEnergyBias() && s.Stage != surveying {
			w.EnergyBias = append(w.EnergyBias, s.energyBand(low-axis.Reach+i))
		}
	}
	for bin := low; bin <= high && s.Stage != surveying; bin++ {
		w.Moves = append(w.Moves, s.moves(bin))
	}
	w.Marks = p.Marks
	return w
}

// histogramTemperature is 0 unless the joint histogram with the energy is wanted.
func (s *Sampler) histogramTemperature() float64 {
	switch s.Spec.Axis.Variable {
	case replica.Particles, replica.BoxVolume, replica.Magnetization:
		if s.Stage == producing || s.Stage == learning && s.hasEnergyBias() {
			return 1 / s.Setup.Fields.Beta
		}
	}
	return 0
}

// seat readies the walkers for an epoch of the survey or of learning.
func (s *Sampler) seat(h *replica.Host) {
	if s.Spec.Upward {
		s.recall(h)
	}
	for i, w := range s.Team.Local(h) {
		p := &s.Posts[i]
		if !p.Placed {
			w.Window, w.Ladder = s.window(p), s.Spec.Ladder
			w.Fields, _ = s.tilted()
		}
		if p.distance(s.Land.Axis.Bin(p.Value)) == 0 {
			w.Window.Increment = p.Schedule.Increment
		}
	}
}

// sample makes some units of trials or, if that leaves the team midway, a part of them.
func (s *Sampler) sample(h *replica.Host, units int64) error {
	return s.Team.SamplePart(h, func(i int) int64 { return units * s.Posts[i].UnitTrials })
}

// epoch samples for a time that grows as a step or a pass goes on, and pools the
// tallies of the walkers that were in their windows throughout. It returns their reports,
// by walker, with nil for those still on their way, and none while the team is midway.
func (s *Sampler) epoch(h *replica.Host) ([]*report, error) {
	units := max(block.EpochUnits(int(s.Epochs/2)), 1<<block.LeastLevel(len(s.Posts)))
	if !s.Team.Midway() {
		s.seat(h)
	}
	if err := s.sample(h, units); err != nil || s.Team.Midway() {
		return nil, err
	}
	s.Epochs, s.Units = s.Epochs+1, s.Units+units
	reports := replica.Pool(h, &s.Team, func(w *replica.Walker) *report {
		r := &report{Value: w.Window.Axis.Value(&w.Config.Macrostate), Counts: w.Counts}
		if s.Stage == surveying {
			w.Tune()
		}
		r.Step, w.Counts = w.Moves.Translate.Step, replica.Counts{}
		if w.Window.Increment > 0 && w.Window.EnergyBias != nil {
			s.level(w.Window)
			r.EnergyBias = w.Window.EnergyBias
		}
		if s.Spec.Builder != TransitionMatrix {
			r.First, r.Visits, r.Weights = w.Window.First, visits(&w.Window.Tally), w.Window.Weights
		}
		return r
	})
	for i, r := range reports {
		p := &s.Posts[i]
		s.Work += r.Counts.Work / float64(len(reports))
		before, after := p.distance(s.Land.Axis.Bin(p.Value)), p.distance(s.Land.Axis.Bin(r.Value))
		p.Value, p.Placed = r.Value, before == 0
		if p.Placed {
			p.Counts.Add(r.Counts)
			continue
		}
		if s.Setup.Crystal { // one that has melted may never arrive
			p.Counts.Crystalline.Add(r.Counts.Crystalline)
			p.Counts.Strays.Add(r.Counts.Strays)
		}
		reports[i] = nil
		if after >= before {
			p.Pull = min(1.5*p.Pull, 50)
		}
	}
	if fresh := s.poolTallies(h); fresh.Tally.Bins() > 0 {
		s.Tally.Add(fresh.Tally)
		s.Energies = s.sumHistograms(s.Energies, fresh.Energies)
	}
	return reports, nil
}

// recall sends back the walkers that would have to come down: see [Spec.Upward].
func (s *Sampler) recall(h *replica.Host) {
	above := func(p *Post) bool { return p.Value > 0 && s.Land.Axis.Bin(p.Value) > p.High }
	for i, w := range s.Team.Local(h) {
		if above(&s.Posts[i]) {
			w.Place(s.Setup.Start.Clone())
		}
	}
	for i := range s.Posts {
		if p := &s.Posts[i]; above(p) {
			p.Value, p.Placed = s.Land.Axis.Value(&s.Setup.Start.Macrostate), false
		}
	}
}

// reweigh gives the walkers in their windows the latest weights.
func (s *Sampler) reweigh(h *replica.Host) {
	for i, w := range s.Team.Local(h) {
		if p := &s.Posts[i]; p.Placed {
			w.Window.Weights = s.weights(p.Low, p.High)
		}
	}
}

// Total adds up the walkers' counts, since the step, the pass or production began.
func (s *Sampler) Total() replica.Counts {
	var total replica.Counts
	for _, p := range s.Posts {
		total.Add(p.Counts)
	}
	return total
}
