// Package jobfile reads TOML job files into a struct that declares each option
// once, with its key, limits and help:
//
//	type job struct {
//		Model struct {
//			Truncation jobfile.Option[string]  `key:"truncation" oneof:"cut shift" help:"…"`
//			Cutoff     jobfile.Option[float64] `key:"cutoff" above:"0" max:"1e6" help:"…"`
//		} `key:"model"`
//	}
//
// The tags min, max and above (an exclusive minimum) bound numbers, durations
// in seconds, and each element of a list. Fields without a key are left alone.
// If two options have one key, the second takes its tables and lists.
//
// The tag unit names a dimension. Such an option may be a text with a unit, which [Convert] reads.
// It holds its value in the job's units, and gives it in those of the methods.
//
// Options remember how they were read. That is how [Unread] finds the keys
// that a method ignores and how [Format] learns the defaults, and it means
// that goroutines must not share a job.
package jobfile

import (
	"errors"
	"time"
)

// Value lists the types that an option can have.
type Value interface {
	string | bool | float64 | int64 | time.Duration |
		[]string | []float64 | []int64 | [][]float64 | [][]int64 | Grid | Route | []Target |
		[]Amount | Spread | Tables
}

// A Grid is a list of lists that may also be written as one list, for a single
// row, or as one number.
type Grid [][]float64

// A Route is either one of the option's choices, or a list of lists.
type Route struct {
	Name   string
	Points [][]float64
}

// A Target is the standard error wanted for one result.
type Target struct {
	Name     string
	Value    float64 // positive; 0.005 for "0.5%"
	Relative bool
	Quantity string // in place of the value, if that has a unit of its own
}

// An Option is one key of a job. Lists that its methods return belong to the
// option and must not be modified. A list that was given is never empty,
// except for a list of targets.
type Option[T Value] struct {
	record
	value T
}

// A record is the part of an option that does not depend on its type.
type record struct {
	key    string
	source source
	from   origin // of the value if given, and otherwise of its table
	read   bool

	node    *node // as it was written, if it was
	measure measure
}

// A source says where the effective value of an option comes from.
type source int

const (
	absent source = iota
	automatic
	defaulted
	given
)

// Given reports whether the file or a setting has the key. It does not count
// as reading the option.
func (o *Option[T]) Given() bool { return o.source == given }

// Read reports whether anything has read the option.
func (o *Option[T]) Read() bool { return o.read }

// Lookup returns the given value, and marks the option as read.
func (o *Option[T]) Lookup() (T, bool) {
	o.read = true
	if !o.Given() {
		var zero T
		return zero, false
	}
	return o.internal(), true
}

// Peek returns the given value, if any. It does not count as reading the option.
func (o *Option[T]) Peek() (value T) {
	if o.Given() {
		value = o.internal()
	}
	return value
}

// Or returns the given value, or else fallback, which becomes the default that
// [Format] prints. It marks the option as read.
func (o *Option[T]) Or(fallback T) T {
	o.read = true
	if !o.Given() {
		o.value, o.source = rescaled(fallback, func(x float64) float64 { return o.measure.system.Exact(o.measure.dimension, x) }), defaulted
	}
	return o.internal()
}

// Require returns the given value, or an error that ends with advice on what to
// give. It marks the option as read.
func (o *Option[T]) Require(advice string) (T, error) {
	value, ok := o.Lookup()
	if !ok {
		return value, o.Errorf("missing; %s", advice)
	}
	return value, nil
}

// Auto is [Option.Lookup] for a value that the program finds by itself if it
// is not given, which [Format] then says.
func (o *Option[T]) Auto() (T, bool) {
	if o.source == absent {
		o.source = automatic
	}
	return o.Lookup()
}

// Errorf returns an error that starts with the option's place and key, as in
// "job.toml:12: model.cutoff: ". The place of an absent key is its table.
func (o *Option[T]) Errorf(format string, args ...any) error {
	return expanded{o.from.errorf(o.key, format, args...), o.measure.system}
}

// Unread returns an error for each given key that nothing has read, so that no
// input is silently ignored. The phrase by names the reader.
func Unread[T any](job *T, by string) error {
	var unread []error
	for _, f := range fieldsOf(job) {
		if r := f.option.state(); r.source == given && !r.read {
			unread = append(unread, r.from.errorf(r.key, "not used by %s; remove it", by))
		}
	}
	return errors.Join(unread...)
}
