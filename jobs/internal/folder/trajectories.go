package folder

import (
	"errors"
	"slices"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/io/trajectory"
	"github.com/binodal/binodal/io/xyz"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
)

// Trajectories writes those of all walkers.
type Trajectories struct {
	Dir     *atomicfile.Dir
	Writers []*trajectory.Writer // by walker
	failed  bool                 // and said so
}

// Lost reports whether a checkpoint has come without its trajectories, as when
// it is copied to another machine.
func (f *Trajectories) Lost(saved []trajectory.Position) bool {
	files, err := trajectory.Files(f.Dir)
	return len(saved) > 0 && err == nil && !slices.ContainsFunc(files, func(file trajectory.File) bool { return file.Walker < len(saved) })
}

// Move goes on in another folder: with the frames so far, or after a failure with no writers.
func (f *Trajectories) Move(dir *atomicfile.Dir) error {
	old := *f
	defer func() { _ = old.Close() }() // it may not touch its folder
	*f = Trajectories{Dir: dir}
	for _, w := range old.Writers {
		copied, err := w.Copy(dir)
		if err != nil {
			_ = f.Close()
			return err
		}
		f.Writers = append(f.Writers, copied)
	}
	return nil
}

// Open makes sure that so many walkers have a writer, each at its saved position.
func (f *Trajectories) Open(walkers int, saved []trajectory.Position) error {
	for walker := len(f.Writers); walker < walkers; walker++ {
		var at trajectory.Position
		if walker < len(saved) {
			at = saved[walker]
		}
		w, err := trajectory.Open(f.Dir, walker, at)
		if err != nil {
			return err
		}
		f.Writers = append(f.Writers, w)
	}
	return nil
}

// Append writes some frames, each to the trajectory of its walker.
func (f *Trajectories) Append(m *model.Model, frames []replica.Frame) error {
	var positions [][3]float64
	for _, frame := range frames {
		c := &frame.Config
		out := xyz.Frame{Cell: c.Box.Edges, Positions: positions[:0], Step: frame.Trials, Temperature: frame.Temperature * m.Units.Scale(units.Temperature)}
		m.Describe(&out, c)
		positions = out.Positions
		if err := f.Writers[frame.Walker].Append(out); err != nil {
			f.failed = true
			return err
		}
	}
	return nil
}

// Sync makes the frames durable, and returns the positions for a checkpoint.
// While no trajectory is being written, those saved before stay as they are.
func (f *Trajectories) Sync(saved []trajectory.Position) ([]trajectory.Position, error) {
	if len(f.Writers) == 0 {
		return saved, nil
	}
	positions := make([]trajectory.Position, len(f.Writers))
	for walker, w := range f.Writers {
		var err error
		if positions[walker], err = w.Sync(); err != nil {
			f.failed = true
			return nil, err
		}
	}
	return positions, nil
}

// Close completes the files. It does not repeat a failure.
func (f *Trajectories) Close() (err error) {
	for _, w := range f.Writers {
		err = errors.Join(err, w.Close())
	}
	f.Writers = nil
	if f.failed {
		return nil
	}
	return err
}
