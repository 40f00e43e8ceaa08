package jobs

import (
	"github.com/binodal/binodal/algorithms/multicanonical"
)

// readGuess reads the weights of the run that the job at jobPath names, if any.
func (k *methodKeys) readGuess(jobPath string) (*multicanonical.Guess, error) {
	if !k.WeightsFrom.Given() || k.Name.Peek() != "multicanonical" {
		return nil, nil // any other method refuses the key as unused
	}
	path := k.WeightsFrom.Peek()
	earlier, err := load(beside(jobPath, path))
	switch {
	case err != nil:
		return nil, k.WeightsFrom.Errorf("%w", err)
	case earlier.Method.Multicanonical == nil:
		return nil, k.WeightsFrom.Errorf("%s does not hold a multicanonical run of one size", path)
	}
	guess := earlier.Method.Multicanonical.Guess()
	if guess == nil {
		return nil, k.WeightsFrom.Errorf("the run in %s has no results yet, and so no weights; resume it first", path)
	}
	return guess, nil
}

// checkGuess refuses the weights of another order parameter.
func (p *planner) checkGuess(o multicanonical.Options) error {
	key := &p.job.Method.WeightsFrom
	if path, given := key.Lookup(); given && p.guess.Land.Axis.Variable != o.Variable {
		return key.Errorf("the run in %s has another order parameter", path)
	}
	return nil
}
