package diagram

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/packing"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// A visit samples some nodes side by side, with a walker for each. It lasts three terms, of which the first
// only warms up a node that has no samples yet.
type visit struct {
	Team   replica.Team `store:"team"`
	Logs   []logbook    `store:"logs"`   // by walker
	Length int          `store:"length"` // of a block, in epochs
	Epochs int          `store:"epochs"` // that were made
}

const (
	epochSweeps    = 25
	shortestLength = 4
	termBlocks     = 8
	visitBlocks    = 3 * termBlocks
)

// mostWaits is larger for chains, which are slow to change their conformations long before they are a glass.
func (r *Run) mostWaits() int {
	if r.Scales.Costly {
		return 6
	}
	return 3
}

// visitSweeps are those of a visit of some length.
func visitSweeps(length int) float64 { return float64(visitBlocks * length * epochSweeps) }

// An address is that of a node or an anchor.
type address struct {
	Phase, Index int `store:"phase,index"`
}

// A logbook is what has been seen of one walker, block by block.
type logbook struct {
	address    `store:"address"`
	Slopes     [2][]float64 `store:"slopes"`
	Remainders []float64    `store:"remainders"`
	Lost       string       `store:"lost"`
	// Of a crystal.
	Spreads []float64   `store:"spreads"`
	Shift   solid.Shift `store:"shift"`
	// Of a fluid: S(k) of the longest waves, where its particles stood as the term began, and whether they ever stayed there.
	Waves    []float64      `store:"waves"`
	Start    []domain.Point `store:"start"`
	Lingered bool           `store:"lingered"`
	// Of flexible molecules: how far each was spread as the term began, and the sums of any test particles.
	Spans      []float64   `store:"spans"`
	Insertions [][]float64 `store:"insertions"`
}

// ended reports whether the rest of the visit would be of no use.
func (l *logbook) ended() bool { return l.Lost != "" || l.Lingered }

// A snapshot is what a walker reports as a block ends.
type snapshot struct {
	Positions                         []domain.Point
	Orientations                      []domain.Orientation
	Conformations                     [][3]float64
	Step, Energy, Pressure, Remainder float64
	Insertions                        []float64
	Jammed, Ordered                   bool
}

func (r *Run) node(a address) *node { return r.Phases[a.Phase].Nodes[a.Index] }

// beginVisit seats the walkers. One whose cores find no room is left empty.
func (r *Run) beginVisit(h *replica.Host, nodes []address, length int) {
	v := &visit{Team: replica.NewTeam(h, len(nodes)), Length: length}
	for _, a := range nodes {
		v.Logs = append(v.Logs, logbook{address: a})
	}
	for i, w := range v.Team.Local(h) {
		p, n := r.Phases[nodes[i].Phase], r.node(nodes[i])
		c, step := domain.Configuration{Box: n.Box, Positions: slices.Clone(n.Positions), Orientations: slices.Clone(n.Orientations), Conformations: slices.Clone(n.Conformations)}, n.Step
		if len(c.Positions) == 0 {
			step = min(0.1, 0.5*(math.Cbrt(p.Packed/n.At.density())-1)) / math.Cbrt(n.At.density())
			if c.Positions = p.Lattice.Sites(n.Cells); p.fluid() {
				c, _ = packing.Packed(h.Model, n.Box, n.Particles, nil, rand.New(&w.Random))
			}
		}
		if len(c.Positions) == 0 {
			c.Box = n.Box
		}
		domain.Measure(h.Model, &c)
		w.Place(c)
		w.Fields, w.Moves = domain.Fields{Beta: 1 / n.At.temperature()}, new(replica.Setup).MovesFor(h.Model)
		w.Moves.Translate.Step, w.Moves.Aggregate.Radius = step, move.AggregationRadius(h.Model.Traits(), w.Fields.Beta, n.At.density())
		w.Probe = &replica.Probe{Every: int64(n.Particles), PressureEvery: 4, KeepEvery: math.MaxInt64}
		if r.Scales.Core > 0 { // whose contacts are soon renewed
			w.Probe.PressureEvery = 2
		}
	}
	r.Visit = v
}

// visit makes one epoch, and ends the visit after the last.
func (r *Run) visit(h *replica.Host) error {
	v := r.Visit
	if r.Scales.Costly {
		defer h.Observing(testParticles(h.Model.Traits().Size))()
	}

	err := v.Team.SamplePart(h, func(i int) int64 {
		if v.Logs[i].ended() {
			return 0
		}
		return epochSweeps * int64(r.node(v.Logs[i].address).Particles)
	})
	if err != nil || v.Team.Midway() {
		return err
	}
	v.Epochs++
	for i, w := range v.Team.Local(h) {
		if v.Epochs < termBlocks*v.Length && !r.node(v.Logs[i].address).held() {
			w.Tune()
		}
	}
	if v.Epochs%v.Length > 0 {
		return nil
	}
	blocks := v.Epochs / v.Length
	snapshots := replica.PoolNumbered(h, &v.Team, func(i int, w *replica.Walker) (s snapshot) {
		if !v.Logs[i].ended() {
			s = take(h.Model, w, blocks, r.Phases[v.Logs[i].Phase].fluid())
		}
		return s
	})
	for i := range v.Logs {
		log := &v.Logs[i]
		p, n := r.Phases[log.Phase], r.node(log.address)
		if !log.ended() {
			n.Trials += visitSweeps(v.Length) / visitBlocks * float64(n.Particles)
			log.note(p, n, &snapshots[i], blocks)
		}
		if blocks == visitBlocks {
			log.close(p, n, v.Length, r.mostWaits())
			p.touch()
			r.Visit = nil
		}
	}
	return nil
}

func take(m domain.Model, w *replica.Walker, blocks int, fluid bool) snapshot {
	sums, _ := w.Probe.Take()
	s := snapshot{Positions: w.Config.Positions, Orientations: w.Config.Orientations, Conformations: w.Config.Conformations, Step: w.Moves.Translate.Step}
	s.Energy, s.Pressure = sums.Mean(replica.E), sums.Mean(replica.Pressure)
	s.Insertions, w.Probe.Watched = w.Probe.Watched, nil
	s.Jammed, s.Remainder = len(s.Positions) == 0, math.NaN()
	if m.Traits().Longer != nil && blocks > termBlocks && blocks%3 == 0 { // it costs some tens of sweeps
		s.Remainder = w.Fields.Beta * domain.Remainder(m, &w.Config)
	}
	s.Ordered = fluid && !s.Jammed && blocks%termBlocks == 0 && m.NewSystem(new(w.Config.Clone())).Crystalline()
	return s
}

// note takes in a block.
func (l *logbook) note(p *phase, n *node, s *snapshot, blocks int) {
	counts := blocks > termBlocks || n.held()
	n.Positions, n.Orientations, n.Conformations, n.Step = slices.Clone(s.Positions), slices.Clone(s.Orientations), slices.Clone(s.Conformations), s.Step
	switch {
	case s.Jammed:
		l.Lost = arrested
	case p.fluid():
		l.noteFluid(n, blocks, counts)
		if s.Ordered && (l.Lingered || blocks == visitBlocks) {
			l.Lost = frozen
		}
	default:
		l.noteCrystal(new(p.structure(&n.sample)), s.Positions, counts)
	}
	if !counts {
		return
	}
	t := n.At.temperature()
	l.Slopes[0], l.Slopes[1] = append(l.Slopes[0], s.Pressure/(n.At.density()*t)), append(l.Slopes[1], -s.Energy/(float64(n.Particles)*t))
	if len(s.Insertions) > 0 {
		l.Insertions = append(l.Insertions, s.Insertions)
	}
	if !math.IsNaN(s.Remainder) {
		l.Remainders = append(l.Remainders, s.Remainder)
	}
}

func (l *logbook) noteFluid(n *node, blocks int, counts bool) {
	const renewed, reshaped = 0.35, 0.3
	positions, spans := n.Positions, spans(n)
	if blocks%termBlocks == 0 && (sampler.Resemblance(l.Start, positions, int64(n.Particles)) > renewed || len(l.Spans) == len(spans) && stat.Correlation(l.Spans, spans, nil) > reshaped) {
		l.Lingered = true
	}
	if blocks == 1 || blocks%termBlocks == 0 {
		l.Start, l.Spans = slices.Clone(positions), spans
	}
	for k := 0; k < 3 && counts; k++ {
		var wave complex128
		for _, p := range positions {
			wave += cmplx.Rect(1, 2*math.Pi*float64(p[k])/(1<<32))
		}
		l.Waves = append(l.Waves, real(wave*cmplx.Conj(wave))/float64(n.Particles))
	}
}

// spans are the squared radii of gyration of any flexible molecules, up to a factor.  There are none if all are alike.
func spans(n *node) (list []float64) {
	for sites := range slices.Chunk(n.Conformations, max(len(n.Conformations)/n.Particles, 1)) {
		sum := 0.0
		for _, site := range sites {
			sum += domain.Square(site)
		}
		list = append(list, sum)
	}
	if mean, deviation := stat.MeanStdDev(list, nil); deviation < 1e-4*mean {
		return nil
	}
	return list
}

// noteCrystal lets a few particles trade their sites, as they do in bcc near melting.
func (l *logbook) noteCrystal(s *crystal.Structure, positions []domain.Point, counts bool) {
	const hop, tolerated = 0.7, 0.03 // in (V/N)^⅓, and as a share of the particles
	displacements, cell, hopped := s.Displacements(positions), s.Cell(), 0.0
	for u := range slices.Chunk(displacements, 3) {
		if floats.Norm(u, 2) > hop*cell {
			clear(u)
			hopped++
		}
	}
	n := float64(len(positions))
	spread := floats.Dot(displacements, displacements) / (n - hopped) / (cell * cell)
	if hopped > tolerated*n || math.Sqrt(spread) > 1.1*crystal.MoltenDisplacement {
		l.Lost = melted
	}
	if counts {
		l.Spreads = append(l.Spreads, spread)
		l.Shift.Include(displacements)
	}
}

// close gives a node what the visit found, unless the phase was lost or not in equilibrium.
func (l *logbook) close(p *phase, n *node, length, mostWaits int) {
	const shuffled = 0.35 // see [solid.Shift.SettledElsewhere]
	switch {
	case l.ended():
	case p.fluid() && stat.Mean(l.Waves, nil) > mostCompressible*1.5:
		l.Lost = separated
	case !p.fluid() && l.Shift.SettledElsewhere(new(p.structure(&n.sample)), shuffled):
		l.Lost = melted
	}
	if !l.ended() {
		if slopes, noise, steady := l.means(); steady {
			n.add(float64(len(l.Slopes[0])*length*epochSweeps), slopes, noise, floats.Sum(l.Spreads)/float64(len(l.Slopes[0])))
			n.Remainders = append(n.Remainders, l.Remainders...)
			if len(l.Insertions) > 0 {
				n.Insertions.add(l.Insertions)
			}
			return
		}
	}
	n.Lost = l.Lost
	if n.Lost == "" {
		n.Waits++
	}
	if n.Waits > mostWaits {
		n.Lost = arrested
	}
	if n.Lost != "" {
		n.Positions, n.Orientations, n.Conformations = nil, nil, nil
	}
}

// means returns those of the slopes, with their variances and covariance, and whether the blocks show no trend.
func (l *logbook) means() (slopes [2]float64, noise [3]float64, steady bool) {
	const trend, closest = 6, 0.98
	var blocks [][]float64
	for b := range l.Slopes[0] {
		blocks = append(blocks, []float64{l.Slopes[0][b], l.Slopes[1][b], 1})
	}
	spread := block.Jackknife(blocks, func(sums []float64) []float64 { return []float64{sums[0] / sums[2], sums[1] / sums[2]} })
	steady = true
	for k, e := range spread.Estimates {
		slopes[k], noise[k] = e.Value, e.Error*e.Error
		steady = steady && e.Valid() && block.Drift(l.Slopes[k], len(blocks)/2) < trend
	}
	if noise[0]*noise[1] > 0 {
		noise[2] = min(max(stat.Correlation(l.Slopes[0], l.Slopes[1], nil), -closest), closest) * math.Sqrt(noise[0]*noise[1])
	}
	return slopes, noise, steady
}
