// The calls into the MPI library. Each returns an MPI error code, and none but a
// failed one leaves MPI holding a pointer to Go's memory.

#include <stdint.h>
#include <mpi.h>

int world_start(int *rank, int *size, int *on_node);
int world_stop(void);
void world_abort(int status);

int world_or(uint64_t *words, int count);
int world_broadcast(void *buffer, int length);
int world_gather(void *data, int length, void *buffer, int *lengths, int *offsets);
int world_swap(int peer, void *data, int length, void *buffer, int capacity);

// A claim is an empty message that says "I will report the failure".
void world_claim(int peer);
int world_next_claim(void);
