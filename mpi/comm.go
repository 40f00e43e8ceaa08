// Package mpi lets the ranks of one run exchange bytes. The ranks are either
// processes joined by the system's MPI library ([RunWorld]) or goroutines
// ([Run]), and a program cannot tell the two apart.
//
// No operation returns an error. An error or a panic on any rank ends the whole
// run, and is reported once.
//
// The library is found with "pkg-config mpi-c". With the build tag mpicc it
// comes from the compiler wrapper named by CC instead. With the tag nompi, or
// without cgo, no library is needed and only Run has more than one rank.
package mpi

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
)

// Comm is one rank's link to the others. Only the goroutine that was given it
// may use it.
//
// Broadcast, Gather and Or are collective: all ranks call the same ones in the
// same order, or the run ends with an error. So does one call that moves 2 GiB
// or more. Arguments may be reused as soon as a call returns, and results belong
// to the caller.
type Comm struct {
	rank, size int
	link       backend
}

// A backend moves bytes between buffers whose lengths the ranks have agreed on.
type backend interface {
	// or replaces each word by its bitwise OR over all ranks.
	or(words []uint64)
	// broadcast copies rank 0's buffer to the buffers of the others.
	broadcast(buffer []byte)
	// gather joins every rank's data in rank 0's buffer, in rank order.
	gather(data, buffer []byte, lengths []uint64)
	// swap sends data to peer, and fills buffer with what peer sent.
	swap(peer int, data, buffer []byte)
}

// Rank is this rank's number, from 0 to Size−1.
func (c *Comm) Rank() int { return c.rank }

// Size is the number of ranks.
func (c *Comm) Size() int { return c.size }

// Broadcast returns rank 0's data on every rank. The others' data is ignored.
func (c *Comm) Broadcast(data []byte) []byte {
	if c.rank != 0 {
		data = nil
	}
	buffer := newBuffer(c.meet(inBroadcast, uint64(len(data))))
	copy(buffer, data)
	c.link.broadcast(buffer)
	return buffer
}

// Gather returns every rank's data in rank order on rank 0, and nil elsewhere.
// The lengths may differ.
func (c *Comm) Gather(data []byte) [][]byte {
	c.meet(inGather, 0)
	lengths := make([]uint64, c.size)
	lengths[c.rank] = uint64(len(data))
	c.link.or(lengths)
	total := sum(lengths)
	if c.rank != 0 {
		checkLength(total)
		c.link.gather(data, nil, lengths)
		return nil
	}
	buffer := newBuffer(total)
	c.link.gather(data, buffer, lengths)
	return split(buffer, lengths)
}

// SendReceive sends data to peer and returns what peer sent. Only the two take
// part, and it waits until peer makes the matching call. A rank may be its own
// peer.
func (c *Comm) SendReceive(peer int, data []byte) []byte {
	if peer < 0 || peer >= c.size {
		raise(fmt.Errorf("mpi: no rank %d in a run of %d", peer, c.size))
	}
	var length [8]byte
	checkLength(uint64(len(data)))
	c.link.swap(peer, binary.LittleEndian.AppendUint64(nil, uint64(len(data))), length[:])
	buffer := newBuffer(binary.LittleEndian.Uint64(length[:]))
	c.link.swap(peer, data, buffer)
	return buffer
}

// Or returns the bitwise OR of every rank's flags, on every rank.
func (c *Comm) Or(flags uint64) uint64 { return c.meet(inOr, flags) }

// A step is a point that all ranks must reach together.
type step int

const (
	inBroadcast step = iota
	inGather
	inOr
	atEnd
)

func (s step) String() string {
	return [...]string{"in Broadcast", "in Gather", "in Or", "finished"}[s]
}

// meet waits for all ranks and returns the OR of their values. Every collective opens
// with this same reduction, so ranks that are out of step find out instead of
// hanging or reading each other's messages.
func (c *Comm) meet(here step, value uint64) uint64 {
	words := []uint64{1 << here, value}
	c.link.or(words)
	if others := words[0] &^ (1 << here); others != 0 {
		there := step(bits.TrailingZeros64(others))
		raise(fmt.Errorf("mpi: ranks are out of step: one is %v while another is %v", min(here, there), max(here, there)))
	}
	return words[1]
}

// checkLength refuses what MPI cannot count in a C int. It applies to goroutines
// too, so that a job that works on a laptop works on a cluster.
func checkLength(length uint64) {
	if length > math.MaxInt32 {
		raise(fmt.Errorf("mpi: a message of %d bytes is too long: the limit is 2 GiB", length))
	}
}

func newBuffer(length uint64) []byte {
	checkLength(length)
	return make([]byte, length)
}

func sum(lengths []uint64) (total uint64) {
	for _, length := range lengths {
		total += length
	}
	return total
}

// split cuts buffer into parts that cannot grow into each other.
func split(buffer []byte, lengths []uint64) [][]byte {
	parts := make([][]byte, len(lengths))
	for rank, length := range lengths {
		parts[rank], buffer = buffer[:length:length], buffer[length:]
	}
	return parts
}
