package run

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/binodal/binodal/jobs/internal/folder"
)

// store writes to the run's folder. If that has been removed, or another run has
// it by now, it writes to a new one instead, and the run is to stop there.
func (s *Recorder) store(write func() error) error {
	err := s.Guard.Check()
	if err == nil {
		err = write()
	}
	if err == nil || s.Guard.Check() == nil {
		return err
	}
	if err := s.rescue(); err != nil {
		return fmt.Errorf("%s, and the work cannot be saved beside it: %w", s.loss(), err)
	}
	return write()
}

func (s *Recorder) loss() string {
	return s.Path + " was removed, or taken by another run, while this one was live"
}

// rescue moves the run to a new folder. It leaves the name of the old one to
// whatever the user meant to put there.
func (s *Recorder) rescue() error {
	parent, name := filepath.Split(s.Absolute)
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return err
	}
	path, err := os.MkdirTemp(parent, name+".rescued-")
	if err != nil {
		return err
	}
	old := s.Guard
	if err := s.Lock(path); err != nil {
		return err
	}
	defer func() { _ = old.Release() }()
	s.rescued = true
	s.board.Stop()
	s.board = folder.NewStatusBoard(s.Dir)
	if err := s.trajectories.Move(s.Dir); err != nil {
		s.display.Note(fmt.Sprintf("The trajectories could not be saved: %v.", err))
		s.State.Trajectories = nil
		return s.openTrajectories()
	}
	return nil
}
