// Package fault tells the errors that are the user's from all others.
package fault

import "errors"

// ErrBadInput matches an error in what the user gave.
var ErrBadInput = errors.New("bad input")

// inputError matches [ErrBadInput] without changing the words of its cause.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrBadInput} }

// BadInput marks an error as the user's. It returns nil for nil.
func BadInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}
