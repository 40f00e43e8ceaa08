package sampler

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
)

// inspectEvery is the number of blocks between inspections.
const inspectEvery = 8

// inspect looks for what averages do not show, so that even the shortest run is
// checked several times: a solid, and an energy spoiled by a rough start.
func (s *Sampler) inspect(h *replica.Host) {
	for _, w := range s.Team.Local(h) {
		w.Unaudited = 1 << 62 // so the next epoch ends with an audit
	}
}

// follow notes, as a block ends, whose particles have left their places.
func (s *Sampler) follow(h *replica.Host) {
	if !s.arrested() {
		return
	}
	if s.Lingered == nil {
		s.Lingered = make([]int64, len(s.Anchors))
	}
	stayed := replica.PoolNumbered(h, &s.Team, func(i int, w *replica.Walker) bool { return inPlace(s.Anchors[i], tagged(w), s.Sweep) })
	for i := range stayed {
		if stayed[i] {
			s.Lingered[i] = s.Counts[i].Trials
		} else {
			s.Anchors[i] = nil
		}
	}
}

// renewals is how often a fluid's particles could have left their places in production, over all
// walkers, at the pace of the first time. That is its slowest mode, which may weigh in an
// average too little for the blocks to show it, and yet last so long that it sets the error.
func (s *Sampler) renewals() float64 {
	var lingered int64
	for _, trials := range s.Lingered {
		lingered += trials
	}
	walkers := float64(len(s.Counts))
	return walkers * float64(int64(len(s.Series.Blocks))*s.UnitTrials<<s.Series.Level) / (float64(lingered) / walkers)
}

// Configurations gives every rank those of the first n walkers.
func (s *Sampler) Configurations(h *replica.Host, n int) []domain.Configuration {
	return replica.PoolNumbered(h, &s.Team, func(i int, w *replica.Walker) (c domain.Configuration) {
		if i < n {
			c = w.Config
		}
		return c
	})[:n]
}

// arrested reports whether any walker's particles still stand where they did
// when production began. Steady averages then say nothing about equilibrium.
func (s *Sampler) arrested() bool {
	return slices.ContainsFunc(s.Anchors, func(anchors []domain.Point) bool { return len(anchors) > 0 })
}

// tagged returns the positions of the particles that are followed.
func tagged(w *replica.Walker) []domain.Point {
	return w.Config.Positions[:min(len(w.Config.Positions), 128)]
}

// inPlace reports whether so many particles are still near where they were. Among
// few that is all noise.
func inPlace(before, now []domain.Point, particles int64) bool {
	return min(len(before), len(now)) >= 30 && Resemblance(before, now, particles) > 0.4
}

// Resemblance is the self-intermediate scattering function |⟨exp(ik·Δr)⟩|, for a
// wavelength near the spacing of so many particles. The modulus ignores a drift of
// the whole system.
func Resemblance(before, now []domain.Point, particles int64) float64 {
	n, sum := min(len(before), len(now)), 0.0
	wavenumber := 2 * math.Pi * math.Floor(math.Cbrt(float64(particles))) / (1 << 32)
	for k := range 3 {
		var wave complex128
		for i := range n {
			wave += cmplx.Rect(1, wavenumber*float64(now[i][k]-before[i][k]))
		}
		sum += cmplx.Abs(wave)
	}
	return sum / float64(3*n)
}
