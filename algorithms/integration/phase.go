package integration

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// The points of the first rule, and of the finest.
const (
	firstPoints = 12
	MaxPoints   = 64
)

// Phase is the integration of one crystal, or of one leg of a fluid's route, as
// plain data.
//
// All walkers make the same number of trials, which keeps the ranks evenly busy,
// so the effort is shared by the number of walkers at each point. One more stays
// in the real system, to see that it holds.
type Phase struct {
	Leg *Leg `store:"leg"` // of a fluid, which has no specimen, harmonics, pilot or path

	Specimen  solid.Specimen     `store:"specimen"`
	Harmonics []crystal.Harmonic `store:"harmonics"`
	Walkers   int                `store:"walkers"` // the team is a multiple of this
	Points    int                `store:"points"`
	Fixed     bool               `store:"fixed"` // the user gave the points

	Pilot    solid.Pilot    `store:"pilot"`
	Path     solid.Einstein `store:"path"`
	Rounding solid.Rounding `store:"rounding"`
	Energy   float64        `store:"energy"` // a constant that is taken from U, so that the rule sees less of it

	Posts   []int            `store:"posts"` // by walker: 0 for the real system, and otherwise its point, from 1
	Dealt   bool             `store:"dealt"` // by measured variances
	Sampler *sampler.Sampler `store:"sampler"`
	Shift   solid.Shift      `store:"shift"` // of the walker in the real crystal
	// Remainders are samples for each particle, from the walker in the real system.
	Remainders []float64 `store:"remainders"`
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (p *Phase) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	if p.Leg != nil {
		return p.Leg.sample(h, p)
	}
	leave, err := p.Specimen.Enter(h)
	if err != nil {
		return false, err
	}
	defer leave()
	if p.Sampler != nil {
		return p.sample(h, nil)
	}
	ended, err := p.Pilot.Advance(h, &p.Specimen)
	if ended && p.Pilot.Failure == "" {
		p.Path, p.Energy = solid.NewEinstein(&p.Specimen, p.Pilot.Mean(0, replica.Spread)), p.Pilot.Mean(0, replica.E)
		p.Rounding = p.Pilot.Rounding(&p.Specimen)
		p.Pilot = solid.Pilot{}
		err = p.place(h)
	}
	return ended, err
}

func (p *Phase) sample(h *replica.Host, goal result.Precision) (bool, error) {
	level := p.Sampler.Series.Level
	fresh, err := p.Sampler.Advance(h, goal)
	if fresh && p.Leg == nil {
		p.Shift.Add(&p.Specimen, &p.Sampler.Configurations(h, 1)[0], true)
	}
	if p.Sampler.Merged() && p.Sampler.Series.Level > level && p.broken() == "" {
		err = p.review(h)
	}
	return fresh, err
}

func (p *Phase) rule() rule { return newRule(p.Points, p.Leg == nil) }

func (p *Phase) particles() int {
	if p.Leg != nil {
		return p.Leg.Setup.Scatter
	}
	return p.Specimen.Particles()
}

// TeamSize is the number of walkers for some points: a multiple of those asked for.
func TeamSize(points, walkers int) int { return (points*8/3 + walkers - 1) / walkers * walkers }

// place starts a new team, supposing that every point is as noisy as any other.
func (p *Phase) place(h *replica.Host) error {
	variances := p.rule().weights
	floats.Mul(variances, variances)
	p.Posts, _ = deal(append([]float64{0}, variances...), TeamSize(p.Points, p.Walkers))
	p.Dealt, p.Shift = false, solid.Shift{}
	if p.Leg != nil {
		return p.begin(h, replica.NewTeam(h, len(p.Posts)))
	}
	return p.begin(h, p.Specimen.NewTeam(h, len(p.Posts)))
}

func (p *Phase) begin(h *replica.Host, team replica.Team) error {
	t := append([]float64{0}, p.rule().t...)
	for i, w := range team.Local(h) {
		if p.Leg == nil {
			w.Fields = p.Path.At(t[p.Posts[i]])
		} else if err := p.Leg.seat(h, w, t[p.Posts[i]]); err != nil {
			return err
		}
	}
	p.Sampler = new(sampler.New(h, team, replica.NVT, p.particles()))
	p.Sampler.Forgetful = true
	return nil
}

// review starts again, whenever the blocks have merged, if the rule is too
// coarse for the data. The first time it also looks for a better share of effort.
func (p *Phase) review(h *replica.Host) error {
	e := p.estimate()
	if e.quadrature > e.spectrum[0].Error/2 && !p.Fixed && p.Points < MaxPoints {
		p.Points = min(p.Points*3/2, MaxPoints)
		return p.place(h)
	}
	if p.Dealt {
		return nil
	}
	variances, now := make([]float64, p.Points+1), 0.0
	for i, weight := range p.rule().weights {
		variance := weight * weight * e.slopes[i].Error * e.slopes[i].Error
		variances[i+1], now = variance*p.walkersAt(i+1), now+variance
	}
	posts, then := deal(variances, len(p.Posts))
	p.Dealt = true
	if then < 0.8*now {
		p.Posts = posts
		return p.begin(h, p.Sampler.Team)
	}
	return nil
}

// walkersOf returns the range of the walkers at a post.
func (p *Phase) walkersOf(post int) (first, end int) {
	first, _ = slices.BinarySearch(p.Posts, post)
	end, _ = slices.BinarySearch(p.Posts, post+1)
	return first, end
}

func (p *Phase) walkersAt(post int) float64 {
	first, end := p.walkersOf(post)
	return float64(end - first)
}
