//go:build cgo && !nompi

package mpi

// #cgo !mpicc pkg-config: mpi-c
// #include "libmpi.h"
import "C"

import (
	"fmt"
	"strings"
	"unsafe"
)

// Library names the MPI library in one line, such as "Open MPI 4.1.4", or is
// "none" in a build without one. It does not start MPI.
func Library() string {
	var text [C.MPI_MAX_LIBRARY_VERSION_STRING]C.char
	var length C.int
	C.MPI_Get_library_version(&text[0], &length)
	line, _, _ := strings.Cut(C.GoString(&text[0]), "\n")
	line, _, _ = strings.Cut(line, ",")
	line = strings.NewReplacer("Open MPI v", "Open MPI ", "Version:", "").Replace(line)
	return strings.Join(strings.Fields(line), " ")
}

// world is the back end on MPI_COMM_WORLD. All its methods must be called from
// the thread that called start.
type world struct {
	rank, size int
	onNode     int // the ranks that share this one's node, itself included
}

func start() (world, error) {
	var rank, size, onNode C.int
	err := libraryError(C.world_start(&rank, &size, &onNode))
	return world{int(rank), int(size), int(onNode)}, err
}

func (world) stop() error      { return libraryError(C.world_stop()) }
func (world) abort(status int) { C.world_abort(C.int(status)) }
func (world) claim(peer int)   { C.world_claim(C.int(peer)) }

func (world) nextClaim() (sender int, ok bool) {
	sender = int(C.world_next_claim())
	return sender, sender >= 0
}

func (world) or(words []uint64) {
	must(C.world_or((*C.uint64_t)(&words[0]), C.int(len(words))))
}

func (world) broadcast(buffer []byte) {
	must(C.world_broadcast(address(buffer), C.int(len(buffer))))
}

func (w world) gather(data, buffer []byte, lengths []uint64) {
	counts, offsets := make([]C.int, w.size), make([]C.int, w.size+1)
	for rank, length := range lengths {
		counts[rank] = C.int(length)
		offsets[rank+1] = offsets[rank] + counts[rank]
	}
	must(C.world_gather(address(data), C.int(len(data)), address(buffer), &counts[0], &offsets[0]))
}

func (world) swap(peer int, data, buffer []byte) {
	must(C.world_swap(C.int(peer), address(data), C.int(len(data)), address(buffer), C.int(len(buffer))))
}

// address is nil for an empty slice, which may point at the start of another
// buffer: MPI refuses buffers that seem to overlap.
func address(buffer []byte) unsafe.Pointer {
	if len(buffer) == 0 {
		return nil
	}
	return unsafe.Pointer(&buffer[0])
}

func must(code C.int) {
	if err := libraryError(code); err != nil {
		raise(err)
	}
}

func libraryError(code C.int) error {
	if code == C.MPI_SUCCESS {
		return nil
	}
	var text [C.MPI_MAX_ERROR_STRING]C.char
	var length C.int
	C.MPI_Error_string(code, &text[0], &length)
	return fmt.Errorf("%s failed: %s", Library(), C.GoString(&text[0]))
}
