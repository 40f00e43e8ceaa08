//go:build cgo && !nompi

#include <sched.h>
#include <signal.h>
#include <stddef.h>
#include <time.h>

#include "libmpi.h"

enum { swap_tag, claim_tag };

// MPI libraries install signal handlers when they start and stop: MPICH for
// SIGUSR1, UCX for SIGSEGV. Go needs its own back, flags included, or it misses
// signals and crashes where it should panic.
enum { signal_count = 32 };

static void save_handlers(struct sigaction *saved) {
	for (int s = 1; s < signal_count; s++) sigaction(s, NULL, &saved[s]);
}

static void restore_handlers(const struct sigaction *saved) {
	for (int s = 1; s < signal_count; s++) sigaction(s, &saved[s], NULL);
}

int world_start(int *rank, int *size, int *on_node) {
	struct sigaction saved[signal_count];
	int provided;
	save_handlers(saved);
	int code = MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
	restore_handlers(saved);
	if (code != MPI_SUCCESS) return code;
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	MPI_Comm node;
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
	MPI_Comm_size(node, on_node);
	MPI_Comm_free(&node);
	return MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
}

int world_stop(void) {
	struct sigaction saved[signal_count];
	save_handlers(saved);
	int code = MPI_Finalize();
	restore_handlers(saved);
	return code;
}

void world_abort(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

static int64_t nanoseconds(void) {
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

// await finishes an operation whose start returned code. MPI's own waits spin,
// which starves the awaited rank when ranks share a core. This one spins only for
// the microseconds that a message needs, then yields, and then naps for a small
// fraction of the time already spent, so that waking late costs little.
static int await(int code, MPI_Request *request) {
	enum { spin = 5000, yield = 200000, fraction = 64, longest_nap = 1000000 };
	int64_t start = nanoseconds();
	for (int done = 0; code == MPI_SUCCESS;) {
		code = MPI_Test(request, &done, MPI_STATUS_IGNORE);
		if (done) break;
		int64_t waited = nanoseconds() - start, nap = waited / fraction;
		if (waited > yield) {
			nanosleep(&(struct timespec){.tv_nsec = nap < longest_nap ? nap : longest_nap}, NULL);
		} else if (waited > spin) {
			sched_yield();
		}
	}
	return code;
}

int world_or(uint64_t *words, int count) {
	MPI_Request r;
	return await(MPI_Iallreduce(MPI_IN_PLACE, words, count, MPI_UINT64_T, MPI_BOR, MPI_COMM_WORLD, &r), &r);
}

int world_broadcast(void *buffer, int length) {
	MPI_Request r;
	return await(MPI_Ibcast(buffer, length, MPI_BYTE, 0, MPI_COMM_WORLD, &r), &r);
}

int world_gather(void *data, int length, void *buffer, int *lengths, int *offsets) {
	MPI_Request r;
	return await(MPI_Igatherv(data, length, MPI_BYTE, buffer, lengths, offsets, MPI_BYTE, 0, MPI_COMM_WORLD, &r), &r);
}

int world_swap(int peer, void *data, int length, void *buffer, int capacity) {
	MPI_Request in, out;
	int code = MPI_Irecv(buffer, capacity, MPI_BYTE, peer, swap_tag, MPI_COMM_WORLD, &in);
	if (code == MPI_SUCCESS) code = MPI_Isend(data, length, MPI_BYTE, peer, swap_tag, MPI_COMM_WORLD, &out);
	return await(await(code, &out), &in);
}

// world_claim does not wait, since peer may never listen.
void world_claim(int peer) {
	MPI_Request r;
	if (MPI_Isend(NULL, 0, MPI_BYTE, peer, claim_tag, MPI_COMM_WORLD, &r) == MPI_SUCCESS) MPI_Request_free(&r);
}

// world_next_claim takes one claim that has arrived and returns its sender, or -1.
int world_next_claim(void) {
	MPI_Status status;
	int found = 0;
	if (MPI_Iprobe(MPI_ANY_SOURCE, claim_tag, MPI_COMM_WORLD, &found, &status) != MPI_SUCCESS || !found) return -1;
	MPI_Recv(NULL, 0, MPI_BYTE, status.MPI_SOURCE, claim_tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	return status.MPI_SOURCE;
}
