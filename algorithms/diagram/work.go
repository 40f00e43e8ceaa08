package diagram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/finitesize"
	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

const freeEnergy = solid.FreeEnergy

// work is the run of a piece: one of these, once it has begun.
type work struct {
	Flat  *multicanonical.Run `store:"flat"`
	Free  *freezing.Run       `store:"free"`
	Line  *gibbsduhem.Run     `store:"line"`
	Solid *integration.Run    `store:"solid"`

	Boxes []*critical.Run  `store:"boxes"`
	Turns finitesize.Turns `store:"turns"`
}

// method returns nil for a piece that has not begun.
func (r *Run) method(p *piece) scheduler.Member {
	switch w := &p.Work; {
	case w.Flat != nil:
		return w.Flat
	case w.Free != nil:
		return w.Free
	case w.Line != nil:
		return w.Line
	case w.Solid != nil:
		return w.Solid
	case len(w.Boxes) > 0:
		return r.series(w)
	}
	return nil
}

// edges are those of the boxes for the critical point. The rest of the liquid–vapor
// boundary is sampled in one between the first two.
func (s *System) edges() []float64 { return []float64{s.Edge, 1.25 * s.Edge, 1.6 * s.Edge} }

// LargestCube is the largest of those.
func (s *System) LargestCube() domain.Box {
	edge := slices.Max(s.edges())
	return domain.Cuboid(edge, edge, edge)
}

func (s *System) boilingEdge() float64 { return s.Edge * 8 / 7 }

// sizes words the method of a piece and its system.
func (s *System) sizes(p *piece) (method, size string) {
	if p.Role == summit {
		return "critical-point", "boxes " + listOf("%.4g", units.Length, s.edges())
	}
	if p.Role != line && p.Phases == boiling() {
		return "multicanonical", fmt.Sprintf("box %.4g", units.Length.Of(s.boilingEdge()))
	}
	method, size = "integration", fmt.Sprintf("N = %d", s.particles(p.Phases[0]))
	if p.Role == line {
		method = "gibbs-duhem"
	}
	if p.Role != screen {
		size += fmt.Sprintf(" and %d", s.particles(p.Phases[1]))
	}
	return method, size
}

func (s *System) particles(phase string) int {
	if i := s.rank(phase); i >= 0 {
		return s.Crystals[i].particles()
	}
	return s.Particles
}

func (s *System) openBox(h *replica.Host, edge, temperature float64) replica.Setup {
	setup := replica.Setup{Ensemble: replica.MuVT, Fields: domain.Fields{Beta: 1 / temperature}, Sigma: s.Sigma}
	setup.Start.Box = domain.Cuboid(edge, edge, edge)
	domain.Measure(h.Model, &setup.Start)
	return setup
}

func (r *Run) series(w *work) *finitesize.Series {
	s := &finitesize.Series{Key: "box", Turns: &w.Turns}
	for _, edge := range r.edges() {
		// The lines need a limit even where it is no result: see [System.meanField].
		s.Sizes = append(s.Sizes, finitesize.Size{Key: edge, Amount: edge * edge * edge, Open: true, Dimensions: 3, Local: !r.Untruncated})
	}
	for _, box := range w.Boxes {
		s.Members = append(s.Members, box)
	}
	s.Next = func(h *replica.Host) (finitesize.Member, error) {
		var smaller *critical.Run
		if len(w.Boxes) > 0 {
			smaller = w.Boxes[len(w.Boxes)-1]
		}
		box, err := critical.New(h, r.openBox(h, r.edges()[len(w.Boxes)], r.Guess), multicanonical.TransitionMatrix, r.Walkers, smaller, r.Untruncated)
		w.Boxes = append(w.Boxes, box)
		return box, err
	}
	return s
}

// phases returns how both phases of a piece start. A fluid starts well below the
// density of a crystal, lest it keep the order in which it is laid out.
func (s *System) phases(h *replica.Host, p *piece) (phases [2]isobar.Phase) {
	for side, name := range p.Phases {
		setup := replica.Setup{Ensemble: replica.NPT, Fields: p.From.fields(), Sigma: s.Sigma}
		density := p.From.density(side)
		if i := s.rank(name); i >= 0 {
			structure := s.Crystals[i].structure(min(density, 0.97*s.closePacked(i)))
			setup.Crystal, setup.Start = true, domain.Configuration{Box: structure.Box, Positions: structure.Sites}
			domain.Measure(h.Model, &setup.Start)
		} else {
			if s.rank(p.Phases[1]) >= 0 {
				density = min(density, 0.8*p.From.density(1))
			}
			setup.Start.Box, setup.Scatter = domain.Cuboid(1, 1, 1), s.Particles
			setup = setup.Resized(float64(s.Particles) / density)
		}
		if name != vapor {
			setup.Moves = s.denseMoves()
		}
		if setup.Crystal {
			setup.Moves.Rescale.Anisotropic = !crystal.Lattice(lattice(name)).Cubic()
		}
		phases[side] = isobar.Phase{Name: name, Setup: setup}
		if i := s.rank(name); i >= 0 && s.Crystals[i].Dense {
			phases[side].Floor = s.Crystals[i].Fence
		} else if i >= 0 {
			phases[side].Ceiling = s.Crystals[i].Fence
		}
	}
	return phases
}

// denseMoves are those of a dense phase at fixed pressure. Without a hard core its volume
// waits for its structure, so volume moves, which are dear, can be few.
func (s *System) denseMoves() (m move.Mix) {
	m.Translate.Short = s.Core > 0
	if s.Core == 0 {
		m.SetRescalings(0.7 / float64(s.Particles))
	}
	return m
}

func (r *Run) begin(h *replica.Host, p *piece) (err error) {
	switch w, t := &p.Work, p.From.Temperature; {
	case p.Role == summit:
		err = r.series(w).Begin(h)
	case p.Role == screen:
		structure := r.Crystals[r.rank(p.Phases[0])].structure(p.From.density(0))
		setup := replica.Setup{Ensemble: replica.NVT, Fields: domain.Fields{Beta: 1 / t}, Sigma: r.Sigma, Crystal: true}
		w.Solid, err = integration.New(h, setup, []crystal.Structure{structure}, 0, r.Walkers)
	case p.Role == line:
		course := gibbsduhem.Course{Phases: r.phases(h, p), Origin: p.From.origin(), Values: p.Temperatures, Offset: p.Offset, Improvable: true, Uneven: true}
		w.Line, err = gibbsduhem.New(h, course, r.Walkers)
	case p.Phases == boiling():
		w.Flat, err = multicanonical.New(h, r.openBox(h, r.boilingEdge(), t), multicanonical.Options{Variable: replica.Particles}, r.Walkers, nil)
	default:
		w.Free, err = freezing.New(h, freezing.System{Phases: r.phases(h, p), Fields: p.From.fields(), Bulk: true}, r.Walkers)
	}
	return err
}

// ownGoal is that of the method of a piece, which only decides where its time goes.
func ownGoal(p *piece, goal result.Precision, aim string) result.Precision {
	if p.Role != summit {
		return scheduler.Balanced(nil, aim)
	}
	own := result.Precision{{Name: "temperature", Value: 0.1, Relative: true}}
	for _, t := range goal {
		if name, ok := strings.CutPrefix(t.Name, "critical_"); ok {
			t.Name = name
			own = append(own, t)
		}
	}
	return own
}

// turn lets the piece of a lane make some trials, and returns the pieces that have changed.
func (r *Run) turn(h *replica.Host, l *lane, goal result.Precision, trials int64) ([]*piece, error) {
	p := r.Pieces[l.Current]
	if r.method(p) == nil {
		if err := r.begin(h, p); err != nil {
			return nil, err
		}
	}
	if w := p.Work.Line; w != nil {
		w.Focus = l.Focus
		if len(w.Values) < len(p.Temperatures) {
			w.Extend(p.Temperatures, p.Offset)
		}
	}
	goal = ownGoal(p, goal, l.Aim)
	wasBusy := p.busy()
	for end := p.Report.Trials + trials; p.Report.Trials < end && !p.Report.Spent && p.busy() == wasBusy; {
		before := h.Ledger.Total()
		fresh, err := r.method(p).Advance(h, goal)
		if err != nil {
			return nil, err
		}
		p.Report.Trials += max(h.Ledger.Total()-before, 1)
		if fresh && p.Role != line { // a line is slow to assess, and may go on when it has ended
			r.assess(p, goal)
		}
	}
	tracked := r.find(line, p.Phases)
	if tracked == nil || tracked.Work.Line == nil || p.Role != first && p.Role != line {
		return []*piece{p}, nil
	}
	if origin := r.find(first, p.Phases).points(); len(origin) > 0 && origin[0].pressure().Value > 0 {
		tracked.Work.Line.Origin = origin[0].origin()
	}
	r.assess(tracked, nil)
	return []*piece{p, tracked}, nil
}

func (r *Run) assess(p *piece, goal result.Precision) {
	if p.Role != summit {
		goal = nil
	}
	r.record(p, new(r.method(p).Assess(goal)))
}
