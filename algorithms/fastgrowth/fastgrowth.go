// Package fastgrowth finds a difference in free energy from the work of many
// independent switches, each too fast for equilibrium. By Jarzynski's equality
// exp(−βΔF) is the mean of exp(−βW) at any speed.
//
// The path leads from a crystal to the Einstein solid or, by Bain's stretch, from
// one cubic crystal to the other. Each walker goes to and fro along it.
package fastgrowth

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// Run is the state of the method, as plain data.
type Run struct {
	Ends      solid.Specimen     `store:"ends"`   // one crystal, or the two of Bain's path
	Driven    solid.Specimen     `store:"driven"` // the first of them
	Harmonics []crystal.Harmonic `store:"harmonics"`
	Pilot     solid.Pilot        `store:"pilot"`
	Path      solid.Einstein     `store:"path"` // if there is one crystal
	Rounding  solid.Rounding     `store:"rounding"`
	Step      float64            `store:"step"` // of a translation, at the start of the path

	Team     replica.Team `store:"team"` // empty during the pilot
	Schedule Schedule     `store:"schedule"`
	Left     int64        `store:"left"` // the trials until each walker has been there and back
	Work     float64      `store:"work"` // of a trial
	Intact   move.Rate    `store:"intact"`
	Failure  string       `store:"failure"`

	Rounds   int               `store:"rounds"`   // of tuning, that have ended
	Passages []replica.Passage `store:"passages"` // of the open round

	Producing bool                    `store:"producing"`
	Offset    float64                 `store:"offset"` // about βΔF along the path, which the sums leave out
	Open      []float64               `store:"open"`
	Cycles    int64                   `store:"cycles"` // in the open block
	Series    block.Series[[]float64] `store:"series"`
}

// New starts a run at fixed volume: to the Einstein solid from one structure, or
// between two that differ only in their boxes. The start of the setup is not used.
func New(h *replica.Host, setup replica.Setup, structures []crystal.Structure, walkers int) (*Run, error) {
	r := &Run{Schedule: firstSchedule(), Work: 100}
	r.Ends = solid.Specimen{Crystal: crystal.Spec{Phases: structures}, Setup: setup}
	r.Driven = solid.Specimen{Crystal: crystal.Spec{Phases: structures[:1]}, Setup: setup}
	leave, err := r.Ends.Enter(h)
	if err != nil {
		return nil, err
	}
	defer leave()
	r.Harmonics, r.Pilot = r.Ends.Harmonics(), solid.NewPilot(h, &r.Ends, walkers)
	return r, nil
}

func (r *Run) bain() bool     { return len(r.Ends.Crystal.Phases) == 2 }
func (r *Run) piloting() bool { return len(r.Team.Walkers) == 0 }

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	if r.piloting() {
		return r.pilot(h)
	}
	leave, err := r.Driven.Enter(h)
	if err != nil {
		return false, err
	}
	defer leave()
	if r.Left == 0 {
		r.launch(h)
	}
	trials := min(r.Left, 32*block.UnitTrials(r.Work))
	if err := r.Team.Sample(h, func(int) int64 { return trials }); err != nil {
		return false, err
	}
	r.Left -= trials
	if r.Left > 0 {
		return false, nil
	}
	passages := r.collect(h)
	r.Failure = r.Ends.Broken(r.Intact)
	if r.Failure != "" {
		return true, nil
	}
	if r.Producing {
		return r.record(passages), nil
	}
	r.tune(passages)
	return true, nil
}

func (r *Run) pilot(h *replica.Host) (bool, error) {
	leave, err := r.Ends.Enter(h)
	if err != nil {
		return false, err
	}
	ended, err := r.Pilot.Advance(h, &r.Ends)
	leave()
	if !ended || r.Pilot.Failure != "" {
		return ended, err
	}
	r.Rounding = r.Pilot.Rounding(&r.Ends)
	if !r.bain() {
		r.Path = solid.NewEinstein(&r.Ends, r.Pilot.Mean(0, replica.Spread))
	}
	if leave, err = r.Driven.Enter(h); err != nil {
		return false, err
	}
	defer leave()
	r.Step, r.Team = r.Pilot.Sampler.Steps[0].Translate.Step, r.Driven.NewTeam(h, len(r.Pilot.Sampler.Steps)/len(r.Pilot.Phases))
	r.Pilot = solid.Pilot{}
	return true, nil
}

func (r *Run) station(t float64) replica.Station {
	s := replica.Station{Fields: r.Ends.Setup.Fields, Stretch: [3]float64{1, 1, 1}, Step: r.Step}
	if phases := r.Ends.Crystal.Phases; r.bain() {
		for k, factor := range phases[1].Box.Stretch(phases[0].Box) {
			s.Stretch[k] = math.Pow(factor, t)
		}
		return s
	}
	s.Fields = r.Path.At(t)
	if !r.Ends.Setup.Moves.Translate.Fixed {
		s.Step *= r.Path.Narrowing(t)
	}
	return s
}

// launch begins a cycle. A rest is several times as long as the longest wave
// takes to relax, which a passage has left but little out of equilibrium.
func (r *Run) launch(h *replica.Host) {
	n, places := float64(r.Ends.Particles()), r.Schedule.stations()
	ramp := replica.Ramp{
		Dwell: int64(n * r.Schedule.Sweeps / float64(len(places)-1)), Legs: legs,
		Rest: int64(n * max(r.Schedule.Sweeps/4, 4*math.Pow(n, 2.0/3))),
	}
	for _, t := range places {
		ramp.Stations = append(ramp.Stations, r.station(t))
	}
	ramp.Countdown, r.Left = ramp.Rest, 2*(ramp.Rest+ramp.Dwell*int64(len(places)-2))
	for _, w := range r.Team.Local(h) {
		w.Ramp, w.Moves.Translate.Step = new(ramp), r.Step
	}
}

// collect returns the passages of the cycle that has ended.
func (r *Run) collect(h *replica.Host) (passages []replica.Passage) {
	type report struct {
		Passages []replica.Passage
		Counts   replica.Counts
	}
	var total replica.Counts
	for _, part := range replica.Pool(h, &r.Team, func(w *replica.Walker) report { return report{w.Ramp.Done, w.TakeCounts()} }) {
		passages = append(passages, part.Passages...)
		total.Add(part.Counts)
	}
	r.Intact.Add(total.Crystalline)
	r.Work = total.Work / float64(total.Trials)
	return passages
}

// tune improves the schedule after each round of passages, until they dissipate
// so little that one more improvement will do. Those passages count for no result.
func (r *Run) tune(passages []replica.Passage) {
	const perRound, mostRounds, sweepsPerParticle = 32, 40, 1000
	r.Passages = append(r.Passages, passages...)
	if len(r.Passages) < perRound {
		return
	}
	t := tallyOf(r.Passages)
	r.Rounds, r.Passages = r.Rounds+1, nil
	r.Offset, r.Producing = (t.means[0]-t.means[1])/2, r.Rounds > 1 && t.dissipation() < 2.5*wanted
	r.Schedule.improve(&t)
	if !r.Producing && (r.Rounds >= mostRounds || !(r.Schedule.Sweeps < sweepsPerParticle*float64(r.Ends.Particles()))) {
		r.Failure = fmt.Sprintf("a switch dissipates %.3g kT however slow it is, so there are no results: "+
			"the crystal may change its structure on the way; use another method", t.dissipation())
	}
}

// record adds passages to the open block, and reports whether that closed it.
func (r *Run) record(passages []replica.Passage) bool {
	if r.Cycles == 0 {
		r.Open = make([]float64, 2*columns)
	}
	for _, p := range passages {
		if work := floats.Sum(p.Works); p.Backward {
			observe(r.Open[columns:], work+r.Offset)
		} else {
			observe(r.Open[:columns], work-r.Offset)
		}
	}
	r.Cycles++
	if r.Cycles < 1<<r.Series.Level {
		return false
	}
	r.Series.Add(slices.Clone(r.Open), func(first, second []float64) []float64 { return floats.AddTo(first, first, second) })
	r.Cycles = 0
	return true
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	title, way := "Free energy of a crystal, by fast growth", "between the crystal and an Einstein solid, with the center of mass free"
	if phases := r.Ends.Crystal.Phases; r.bain() {
		title, way = "Bain's path between "+phases[0].Name+" and "+phases[1].Name, "between the two crystals, by stretching the box at fixed volume"
	}
	return title, fmt.Sprintf("Independent walkers were driven to and fro %s, in switches of %.0f sweeps with a rest at each end. ", way, r.Schedule.Sweeps) +
		"The main estimate is Bennett's, from the work in both directions. Each error is one standard error, from a jackknife over blocks of switches."
}
