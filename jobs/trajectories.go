package jobs

import (
	"cmp"
	"errors"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/trajectory"
	"github.com/binodal/binodal/io/xyz"
	"github.com/binodal/binodal/replica"
)

// trajectories writes those of all walkers.
type trajectories struct {
	dir     *atomicfile.Dir
	writers []*trajectory.Writer // by walker
	failed  bool                 // and said so
}

// lost reports whether a checkpoint has come without its trajectories, as when
// it is copied to another machine.
func (f *trajectories) lost(saved []trajectory.Position) bool {
	files, err := trajectory.Files(f.dir)
	return len(saved) > 0 && err == nil && !slices.ContainsFunc(files, func(file trajectory.File) bool { return file.Walker < len(saved) })
}

// move goes on in another folder: with the frames so far, or after a failure with no writers.
func (f *trajectories) move(dir *atomicfile.Dir) error {
	old := *f
	defer func() { _ = old.close() }() // it may not touch its folder
	*f = trajectories{dir: dir}
	for _, w := range old.writers {
		copied, err := w.Copy(dir)
		if err != nil {
			_ = f.close()
			return err
		}
		f.writers = append(f.writers, copied)
	}
	return nil
}

// open makes sure that so many walkers have a writer, each at its saved position.
func (f *trajectories) open(walkers int, saved []trajectory.Position) error {
	for walker := len(f.writers); walker < walkers; walker++ {
		var at trajectory.Position
		if walker < len(saved) {
			at = saved[walker]
		}
		w, err := trajectory.Open(f.dir, walker, at)
		if err != nil {
			return err
		}
		f.writers = append(f.writers, w)
	}
	return nil
}

func (f *trajectories) append(m *model, frames []replica.Frame) error {
	var positions [][3]float64
	for _, frame := range frames {
		c := &frame.Config
		positions = positions[:0]
		for _, point := range c.Positions {
			positions = append(positions, c.Box.Position(point))
		}
		out := xyz.Frame{Cell: c.Box.Edges, Positions: positions, Step: frame.Trials, Temperature: frame.Temperature * m.units.scale("temperature")}
		m.describe(&out, c)
		if err := f.writers[frame.Walker].Append(out); err != nil {
			f.failed = true
			return err
		}
	}
	return nil
}

// describe says in a frame what the particles of a configuration are.
func (m *model) describe(f *xyz.Frame, c *domain.Configuration) {
	n := len(c.Positions)
	f.Radii = slices.Repeat([]float32{float32(m.sigma / 2)}, n)
	switch {
	case m.shape != nil:
		f.Diameters = make([]float64, n)
		for i, label := range c.Labels {
			f.Diameters[i], f.Radii[i] = float64(label), label/2
		}
	case m.mixture != nil:
		f.Types = make([]int32, n)
		symbols := xyz.Elements(m.species...)
		for i, label := range c.Labels {
			// A species that is ideal among its own kind has no size.
			f.Types[i], f.Radii[i] = int32(label)+1, float32(cmp.Or(m.mixture.Traits().SizeOf(label), m.finest)/2)
			if symbols != nil {
				f.Symbols = append(f.Symbols, symbols[int(label)])
			}
		}
	case xyz.Elements(m.element) != nil:
		f.Symbols = slices.Repeat(xyz.Elements(m.element), n)
	case m.element != "" || m.units.metal: // real atoms, which need not be argon
		f.Symbols = slices.Repeat([]string{xyz.Unknown}, n)
	}
}

// sync makes the frames durable, and returns the positions for a checkpoint.
// While no trajectory is being written, those saved before stay as they are.
func (f *trajectories) sync(saved []trajectory.Position) ([]trajectory.Position, error) {
	if len(f.writers) == 0 {
		return saved, nil
	}
	positions := make([]trajectory.Position, len(f.writers))
	for walker, w := range f.writers {
		var err error
		if positions[walker], err = w.Sync(); err != nil {
			f.failed = true
			return nil, err
		}
	}
	return positions, nil
}

// close completes the files. It does not repeat a failure.
func (f *trajectories) close() (err error) {
	for _, w := range f.writers {
		err = errors.Join(err, w.Close())
	}
	f.writers = nil
	if f.failed {
		return nil
	}
	return err
}
