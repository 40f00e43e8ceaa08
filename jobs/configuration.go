package jobs

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/io/xyz"
	"github.com/binodal/binodal/replica"
)

const maxConfigurationBytes = 2 << 30

// readConfiguration returns the last frame of an XYZ file, not yet measured, with the
// labels that a model needs.
func (m *model) readConfiguration(path string) (*domain.Configuration, error) {
	data, err := text.ReadFile(path, maxConfigurationBytes)
	if err != nil {
		return nil, err
	}
	frame, labels, err := m.parse(path, data)
	if err != nil {
		return nil, err
	}
	c := &domain.Configuration{Box: domain.Box{Edges: frame.Cell}, Positions: make([]domain.Point, len(frame.Positions)), Labels: labels}
	for i, position := range frame.Positions {
		c.Positions[i] = c.Box.Point(position)
	}
	return c, nil
}

// parse reads an XYZ file, with the labels that a model needs.
func (m *model) parse(path string, data []byte) (frame xyz.Frame, labels []float32, err error) {
	switch {
	case m.shape != nil:
		frame, err = xyz.ParsePolydisperse(path, data)
	case m.mixture != nil:
		frame, err = xyz.ParseMixture(path, data, m.species)
	default:
		frame, err = xyz.Parse(path, data, m.element)
		return frame, nil, err
	}
	labels = make([]float32, len(frame.Positions))
	for i, n := range frame.Types {
		labels[i] = float32(n - 1)
	}
	for i, diameter := range frame.Diameters {
		labels[i] = float32(diameter)
		if labels[i] < float32(m.finest) || labels[i] > float32(m.sigma) {
			return frame, nil, fmt.Errorf("%s: atom %d: the diameter %g lies outside model.diameters", path, i+1, labels[i])
		}
	}
	return frame, labels, err
}

// beside resolves a path in a job file.
func beside(jobPath, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(jobPath), path)
}

// readStart reads the configuration that the job at jobPath names, if any. It leaves
// every key unread, since the method may have no use for them.
func (j *job) readStart(jobPath string) (*domain.Configuration, error) {
	k, keys := &j.System, j.Model
	if !k.Configuration.Given() {
		return nil, nil
	}
	m, err := keys.plan(domain.Kernels()[0])
	if err != nil {
		return nil, err
	}
	c, err := m.readConfiguration(beside(jobPath, k.Configuration.Peek()))
	if err != nil {
		return nil, k.Configuration.Errorf("%w", err)
	}
	return c, nil
}

func sameStart(a, b *domain.Configuration) bool {
	return a != nil && b != nil && a.Box == b.Box && slices.Equal(a.Positions, b.Positions) && slices.Equal(a.Labels, b.Labels)
}

// fromFile starts from the configuration that was read with the job.
func (p *planner) fromFile(s *replica.Setup) error {
	k := &p.job.System
	path, _ := k.Configuration.Lookup()
	if k.Box.Given() || k.counted() || k.Density.Given() || k.Lattice.Given() || k.Cells.Given() {
		return k.Configuration.Errorf("gives the box and the particles; drop it, or the other keys of [system]")
	}
	s.Start = p.start.Clone()
	if err := p.model.checkBox(s.Start.Box, k.Configuration.Errorf); err != nil {
		return err
	}
	if err := p.checkCount(s.Ensemble, float64(len(s.Start.Positions)), s.Start.Box, k.Configuration.Errorf); err != nil {
		return err
	}
	domain.Measure(p.model.Model, &s.Start)
	if !(s.Start.Energy < math.Inf(1)) {
		return k.Configuration.Errorf("particles overlap in %s, so its energy is infinite", text.Quote(path))
	}
	s.Crystal = p.model.NewSystem(&s.Start).Crystalline()
	return nil
}
