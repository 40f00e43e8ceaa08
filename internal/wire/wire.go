// Package wire sends plain data between ranks.
//
// All ranks run one binary, so a value that cannot be encoded or decoded is a
// fault in the program. It panics, which ends the run on every rank.
package wire

import (
	"slices"

	"github.com/binodal/binodal/mpi"
)

// Broadcast returns rank 0's value.
func Broadcast[T any](c *mpi.Comm, value T) T {
	switch {
	case c.Rank() > 0:
		return decode[T](c.Broadcast(nil))
	case c.Size() > 1:
		c.Broadcast(encode(value))
	}
	return value
}

// Gather returns every rank's value to rank 0, and nothing to the others.
func Gather[T any](c *mpi.Comm, value T) []T {
	messages := c.Gather(encode(value))
	values := make([]T, len(messages))
	for rank, data := range messages {
		values[rank] = decode[T](data)
	}
	return values
}

// Reduce joins every rank's value, in rank order, and returns a copy of the outcome to all.
// The values climb a binomial tree, so no rank decodes more than log₂ of them.
func Reduce[T any](c *mpi.Comm, value T, join func(low, high T) T) T {
	rank, step := c.Rank(), 1
	for ; rank&step == 0 && step < c.Size(); step *= 2 {
		if rank+step < c.Size() {
			value = join(value, decode[T](c.SendReceive(rank+step, nil)))
		}
	}
	data := encode(value)
	if rank > 0 {
		c.SendReceive(rank-step, data)
	}
	return decode[T](c.Broadcast(data))
}

// Concat returns a copy of every rank's list, one after another, to all.
func Concat[T any](c *mpi.Comm, list []T) []T {
	return Reduce(c, list, func(low, high []T) []T { return slices.Concat(low, high) })
}

// Sum adds up the terms of all ranks, which number their own from first on, and returns a copy
// to all. There must be at least one. The terms are added in pairs, then fours and so on, so
// the rounding does not depend on how they are dealt over the ranks.
func Sum[T any](c *mpi.Comm, first int, terms []T, add func(low, high T) T) T {
	push := func(stack, more []partial[T]) []partial[T] {
		for _, p := range more {
			for n := len(stack); n > 0 && stack[n-1].Size == p.Size && stack[n-1].First%(2*p.Size) == 0; n-- {
				p, stack = partial[T]{stack[n-1].First, 2 * p.Size, add(stack[n-1].Value, p.Value)}, stack[:n-1]
			}
			stack = append(stack, p)
		}
		return stack
	}
	own := make([]partial[T], len(terms))
	for i, term := range terms {
		own[i] = partial[T]{first + i, 1, term}
	}
	all := Reduce(c, push(nil, own), push)
	sum := all[0].Value
	for _, p := range all[1:] {
		sum = add(sum, p.Value)
	}
	return sum
}

// A partial is the sum of some neighboring terms.
type partial[T any] struct {
	First, Size int
	Value       T
}

// Swap sends a value to a peer, and returns the peer's.
func Swap[T any](c *mpi.Comm, peer int, value T) T {
	return decode[T](c.SendReceive(peer, encode(value)))
}
