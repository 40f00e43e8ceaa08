package model

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/io/xyz"
)

const maxConfigurationBytes = 2 << 30

// ReadConfiguration returns the last frame of an XYZ file, not yet measured, with the
// labels that a model needs. Flexible molecules get their fixed bonds and their rigid rings exactly.
func (m *Model) ReadConfiguration(path string) (*domain.Configuration, error) {
	return m.read(path, true)
}

// ReadAsItIs is ReadConfiguration, but leaves their atoms where they are.
func (m *Model) ReadAsItIs(path string) (*domain.Configuration, error) { return m.read(path, false) }

func (m *Model) read(path string, exact bool) (*domain.Configuration, error) {
	data, err := text.ReadFile(path, maxConfigurationBytes)
	if err != nil {
		return nil, err
	}
	if m.Molecules != nil {
		return m.readAtoms(path, data, exact)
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
func (m *Model) parse(path string, data []byte) (frame xyz.Frame, labels []float32, err error) {
	switch {
	case m.Shape != nil:
		frame, err = xyz.ParsePolydisperse(path, data)
	case len(m.Species) > 0:
		frame, err = xyz.ParseMixture(path, data, m.Species)
	default:
		frame, err = xyz.Parse(path, data, strings.Join(m.elements, ""))
		return frame, nil, err
	}
	labels = make([]float32, len(frame.Positions))
	for i, n := range frame.Types {
		labels[i] = float32(n - 1)
	}
	for i, diameter := range frame.Diameters {
		labels[i] = float32(diameter)
		if labels[i] < float32(m.Finest) || labels[i] > float32(m.Sigma) {
			return frame, nil, fmt.Errorf("%s: atom %d: the diameter %g lies outside model.diameters", path, i+1, labels[i])
		}
	}
	return frame, labels, err
}

// Beside resolves a path in a job file.
func Beside(jobPath, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(jobPath), path)
}

// SameStart reports whether two configurations are there, and alike.
func SameStart(a, b *domain.Configuration) bool {
	return a != nil && b != nil && a.Box == b.Box && slices.Equal(a.Positions, b.Positions) && slices.Equal(a.Labels, b.Labels) &&
		slices.Equal(a.Orientations, b.Orientations) && slices.Equal(a.Conformations, b.Conformations)
}

// Describe adds the particles of a configuration to a frame.
func (m *Model) Describe(f *xyz.Frame, c *domain.Configuration) {
	if m.Molecules != nil {
		m.describeAtoms(f, c)
		return
	}
	for _, point := range c.Positions {
		f.Positions = append(f.Positions, c.Box.Position(point))
	}
	n := len(c.Positions)
	f.Radii = slices.Repeat([]float32{float32(m.Sigma / 2)}, n)
	switch {
	case m.Shape != nil:
		f.Diameters = make([]float64, n)
		for i, label := range c.Labels {
			f.Diameters[i], f.Radii[i] = float64(label), label/2
		}
	case m.Mixture:
		f.Types = make([]int32, n)
		symbols := xyz.Elements(m.Species...)
		if m.elements != nil {
			symbols = m.elements
		}
		for i, label := range c.Labels {
			// A species that is ideal among its own kind has no size.
			f.Types[i], f.Radii[i] = int32(label)+1, float32(cmp.Or(m.SizeOf(label), m.Finest)/2)
			if symbols != nil {
				f.Symbols = append(f.Symbols, symbols[int(label)])
			}
		}
	case xyz.Elements(m.elements...) != nil:
		f.Symbols = slices.Repeat(xyz.Elements(m.elements...), n)
	case m.elements != nil || m.Units.Real(): // real atoms, which need not be argon
		f.Symbols = slices.Repeat([]string{xyz.Unknown}, n)
	}
}
