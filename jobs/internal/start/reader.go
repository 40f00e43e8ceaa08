// Package start reads the keys that say how walkers start.
package start

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
)

// A Reader reads the keys that say how walkers start: [system], [state] and [moves].
type Reader struct {
	Job           *keys.Job
	Model         model.Model
	Configuration *domain.Configuration  // as read from system.configuration, or nil
	Phases        []domain.Configuration // as read from the files in method.phases
	// StableDensity is that of the stable fluid, once it is known, if the program chooses the start.
	StableDensity float64
	Saved         bool // the job has run before: its defaults are written out, and it is not to be refused now
	Warnings      []string
}

// ReadFiles reads the configurations that the job at jobPath names. It leaves
// every key unread, since the method may have no use for them.
func (p *Reader) ReadFiles(jobPath string, b *model.Builder) (err error) {
	if p.Phases, err = readPhases(&p.Job.Method, jobPath); err != nil || !p.Job.System.Configuration.Given() {
		return err
	}
	m, err := b.Fork().Build()
	if err != nil {
		return err
	}
	key := &p.Job.System.Configuration
	if p.Configuration, err = m.ReadConfiguration(model.Beside(jobPath, key.Peek())); err != nil {
		return key.Errorf("%w", err)
	}
	return nil
}

// fromFile starts from the configuration that was read with the job.
func (p *Reader) fromFile(s *replica.Setup) error {
	k := &p.Job.System
	path, _ := k.Configuration.Lookup()
	if k.Box.Given() || k.Counted() || k.Density.Given() || k.Lattice.Given() || k.Cells.Given() {
		return k.Configuration.Errorf("gives the box and the particles; drop it, or the other keys of [system]")
	}
	s.Start = p.Configuration.Clone()
	if err := p.Model.CheckBox(s.Start.Box, k.Configuration.Errorf); err != nil {
		return err
	}
	if err := p.CheckCount(s.Ensemble, float64(len(s.Start.Positions)), s.Start.Box, k.Configuration.Errorf); err != nil {
		return err
	}
	domain.Measure(p.Model.Model, &s.Start)
	if !(s.Start.Energy < math.Inf(1)) {
		return k.Configuration.Errorf("particles overlap in %s, so its energy is infinite", text.Quote(path))
	}
	s.Crystal = p.Model.Model.NewSystem(&s.Start).Crystalline()
	return nil
}
