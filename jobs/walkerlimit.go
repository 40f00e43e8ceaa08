package jobs

import "github.com/binodal/binodal/replica"

// limitWalkers refuses more walkers than can hold the particles asked for. Like
// [planner.limitSize] it goes by the keys, so that no time is spent on building one.
func (p *planner) limitWalkers() error {
	key := &p.job.Run.Walkers
	if p.restored || p.model.spins != nil || !key.Given() {
		return nil
	}
	n, _ := p.requestedSize()
	if n > replica.MaxParticles || n*float64(key.Peek()) <= maxHeld {
		return nil
	}
	return key.Errorf("with %.0f particles each the limit is %d", n, int(maxHeld/n))
}
