package binary

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/bennett"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/root"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// A state is the mole fraction of the first species, and ln of the field that is not given.
type state struct {
	X, Y float64 `store:"x,y"`
}

func logit(x float64) float64    { return math.Log(x / (1 - x)) }
func logistic(t float64) float64 { return 1 / (1 + math.Exp(-t)) }

// An aim is where a phase is to be sampled.
type aim struct {
	Phase   phase   `store:"phase"`
	At      state   `store:"at"`
	Density float64 `store:"density"` // that is expected
	Border  float64 `store:"border"`  // the [Run.packing] beyond which it has become the other phase
}

// A node samples a phase near one state. It first does so at a fixed composition, to find the difference of the
// activities that keeps that. It is then Open, and its particles change their species.
type node struct {
	aim        `store:"aim"`
	Particles  int             `store:"particles"`
	Sampler    sampler.Sampler `store:"sampler"`
	Open       bool            `store:"open"`
	Difference float64         `store:"difference"` // ln z of the first species, less that of the second
	Lone       [2]float64      `store:"lone"`       // by species: see [domain.Internal.Slope]

	// Trials were made. It is busy until it has made Wanted, and is sound. It first was after Opening.
	Trials, Wanted, Opening int64  `store:"trials,wanted,opening"`
	Sound                   bool   `store:"sound"`
	Lost                    string `store:"lost"` // why it has no samples, and gets none

	measured *measurement
}

// The ways to be lost.
const (
	flipped  = "became the other phase"
	unsteady = "fluctuated as it does near a critical point"
	frozen   = "froze"
	arrested = "did not come to equilibrium"
)

func (n *node) busy() bool { return n.Lost == "" && (!n.Sound || n.Trials < n.Wanted) }

func (n *node) held() bool {
	_, ready := n.Sampler.Begin()
	return n.Lost == "" && n.Opening > 0 && ready
}

// add plans a node. It has fewer particles if they are large, and more if the cutoff needs them.
func (r *Run) add(m domain.Model, a aim, particles int) *node {
	const usual, fewest, sites, room = 400, 160, 1600, 1.2
	t := m.Traits()
	if particles == 0 && t.Flexible() {
		particles = min(max(sites/len(t.Conformations[0][0]), fewest), usual)
	}
	if particles = cmp.Or(particles, usual); a.Phase == vapor {
		particles /= 2
	}
	n := &node{aim: a, Particles: max(particles, int(room*a.Density*t.MinWidth*t.MinWidth*t.MinWidth))}
	for i, own := range t.Components() {
		if beta := r.fields(a.At.Y).Beta; r.isobaric() {
			n.Lone[i] = own.Traits().InternalOver(1/beta, 1/beta).Slope(beta)
		}
	}
	r.Nodes = append(r.Nodes, n)
	return n
}

// start seats the walkers, and lets any overlaps go before the box may change.
func (r *Run) start(h *replica.Host, n *node) error {
	const sweeps = 50
	first := min(max(int(math.Round(n.At.X*float64(n.Particles))), 1), n.Particles-1)
	setup := replica.Setup{Ensemble: replica.NPT, Fields: r.fields(n.At.Y), Sigma: h.Model.Traits().Size, Scatter: n.Particles}
	setup.Start.Box, setup.Labels = domain.Cuboid(1, 1, 1), slices.Concat(make([]float32, first), slices.Repeat([]float32{1}, n.Particles-first))
	setup = setup.Resized(float64(n.Particles) / min(n.Density, 1.25/r.volume(n.At.X)))
	team, err := setup.NewTeam(h, r.Walkers)
	if err != nil {
		return err
	}
	for _, w := range team.Local(h) {
		w.Moves.SetRescalings(0)
	}
	err = team.Sample(h, func(int) int64 { return sweeps * int64(n.Particles) })
	for _, w := range team.Local(h) {
		w.Moves = setup.MovesFor(h.Model)
	}
	n.restart(h, team)
	return err
}

func (n *node) restart(h *replica.Host, team replica.Team) {
	n.Sampler = sampler.New(h, team, replica.NPT, n.Particles)
	n.Sampler.Forgetful = true
}

// sample makes one epoch.
func (r *Run) sample(h *replica.Host, n *node) error {
	s, before := &n.Sampler, h.Ledger.Total()
	defer func() { n.Trials, n.measured = n.Trials+h.Ledger.Total()-before, nil }()
	if len(s.Team.Walkers) == 0 {
		return r.start(h, n)
	}
	defer h.Observing(n.observers()...)()
	var goal result.Precision
	if !h.Model.Traits().Oriented() { // whose pressure is cheap enough to be taken often
		goal = result.Precision{{Name: "pressure"}}
	}
	fresh, err := s.Advance(h, goal)
	if fresh && err == nil {
		r.judge(h, n)
	}
	return err
}

// judge looks at a node as a block ends.
func (r *Run) judge(h *replica.Host, n *node) {
	const (
		testing, independent = 6, 60 // blocks before it is opened, and samples before it is sound
		patience             = 4e5   // sweeps
	)
	s := &n.Sampler
	a, ready := s.Begin()
	switch total := s.Total(); {
	case r.hasFlipped(h, n):
		n.Lost = flipped
	case sampler.Ordered(total.Crystalline):
		n.Lost = frozen
	case total.Hemmed() || 1000*total.TooSmall > total.Changes[domain.Rescale].Tried:
		*n = node{aim: n.aim, Particles: 4 * n.Particles / 3, Lone: n.Lone}
	case a.Verdict == result.Hopeless || n.Opening == 0 && float64(n.Trials) > patience*float64(n.Particles*r.Walkers):
		n.Lost = arrested
	case !n.Open && s.Producing && len(s.Series.Blocks) >= testing:
		n.open(h)
	case !ready || len(s.Series.Blocks) < block.Least:
		n.Sound = false
	case n.isUnsteady():
		n.Lost = unsteady
	default:
		s.Demand(&a, s.Chained(0, 1), independent)
		s.JudgeArrest(&a)
		if n.Sound = a.Verdict == result.Sound; n.Sound && n.Opening == 0 {
			n.Opening = n.Trials
		}
	}
	if n.Lost != "" {
		n.Sampler = sampler.Sampler{}
	}
}

// packing is the density over that of a warm liquid of the same composition.
func (r *Run) packing(density, x float64) float64 { return density * r.volume(x) }

func (r *Run) hasFlipped(h *replica.Host, n *node) bool {
	return slices.Contains(replica.Pool(h, &n.Sampler.Team, func(w *replica.Walker) bool {
		return r.packing(float64(w.Config.Particles)/w.Config.Volume, fractionOf(&w.Config)) < n.Border == (n.Phase == liquid)
	}), true)
}

// open finds the difference at which as many particles would change one way as the other, and lets them.
func (n *node) open(h *replica.Host) {
	const share, widest = 0.2, 500
	var tests [][]float64
	for _, records := range n.Sampler.Series.Blocks {
		for _, record := range records {
			tests = append(tests, record.Rows...)
		}
	}
	n.Open, n.Difference = true, root.Rising(-widest, widest, func(difference float64) (gain float64) {
		for _, lnRatios := range tests {
			gain += (1-n.At.X)*bennett.Fermi(-lnRatios[1]-difference) - n.At.X*bennett.Fermi(difference-lnRatios[0])
		}
		return gain
	})
	for _, w := range n.Sampler.Team.Local(h) {
		w.Moves.Dilute(share)
		w.Spectrum, w.Moves.Relabel.Share = &move.Spectrum{LnActivities: []float64{n.Difference, 0}}, share
	}
	n.restart(h, n.Sampler.Team)
}
