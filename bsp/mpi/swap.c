//go:build mpi

// MPI's own collective calls would spin on a core that the workers need, and would wait for a quarter
// of an hour on a link that is cut. So a swap is made of messages that do not block. It is all one call from Go, whose
// scheduler would let a busy worker delay every poll.

#include <mpi.h>
#include <sched.h>
#include <stdlib.h>
#include <time.h>

#include "swap.h"

enum { DATA, BEAT }; // tags

typedef struct {
	char *buffer;
	int room, awaited;
	int silence; // in beats of our own, so that a job which was suspended loses nobody
	long beats_sent, beats_heard;
	MPI_Request beat;
} peer;

static int rank, ranks, patience, silent, beating = 1;
static double last_beat;
static peer *peers;
static MPI_Request *requests; // the sends, and then the receives

#define TRY(call) do { int code = (call); if (code != MPI_SUCCESS) return code; } while (0)

int pregel_silent(void) { return silent; }

int pregel_start(int seconds, int *granted, int *own, int *all) {
	int level;
	TRY(MPI_Init_thread(0, 0, MPI_THREAD_SERIALIZED, &level));
	TRY(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
	TRY(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
	TRY(MPI_Comm_size(MPI_COMM_WORLD, &ranks));
	*granted = level >= MPI_THREAD_SERIALIZED, *own = rank, *all = ranks, patience = seconds;
	peers = calloc(ranks, sizeof *peers), requests = calloc(2 * ranks, sizeof *requests);
	if (!peers || !requests) return MPI_ERR_NO_MEM;
	for (int r = 0; r < ranks; r++) peers[r].beat = MPI_REQUEST_NULL;
	return MPI_SUCCESS;
}

static int hear(int from) {
	peers[from].silence = 0, peers[from].beats_heard++;
	return MPI_Recv(0, 0, MPI_BYTE, from, BEAT, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

int pregel_beat(void) {
	if (MPI_Wtime() - last_beat < 1) return MPI_SUCCESS;
	last_beat = MPI_Wtime();
	for (int r = 0; r < ranks; r++) {
		int gone;
		TRY(MPI_Test(&peers[r].beat, &gone, MPI_STATUS_IGNORE));
		if (r != rank && gone && beating) {
			TRY(MPI_Isend(0, 0, MPI_BYTE, r, BEAT, MPI_COMM_WORLD, &peers[r].beat));
			peers[r].beats_sent++;
		}
		peers[r].silence += r != rank;
	}
	for (int misses = 0, found; misses < 4; misses += !found) { // only a miss makes MPI look at the network
		MPI_Status status;
		TRY(MPI_Iprobe(MPI_ANY_SOURCE, BEAT, MPI_COMM_WORLD, &found, &status));
		if (found) TRY(hear(status.MPI_SOURCE));
	}
	return MPI_SUCCESS;
}

// receive begins to take a rank's parcel, if that has been announced.
static int receive(int from, pregel_parcel *in) {
	peer *p = &peers[from];
	MPI_Status status;
	int found;
	TRY(MPI_Iprobe(from, DATA, MPI_COMM_WORLD, &found, &status));
	if (!found) return MPI_SUCCESS;
	TRY(MPI_Get_count(&status, MPI_BYTE, &in->size));
	if (in->size > p->room) {
		free(p->buffer);
		p->room = in->size, p->buffer = malloc(p->room);
		if (!p->buffer) return MPI_ERR_NO_MEM;
	}
	in->data = p->buffer, p->awaited = 0, p->silence = 0;
	return MPI_Irecv(in->data, in->size, MPI_BYTE, from, DATA, MPI_COMM_WORLD, &requests[ranks + from]);
}

// rest lets a moment pass between two polls. While nobody else wants the core it only yields, as a nap ends late and
// holds up the other end. But a yield gives a busy worker milliseconds, in which no byte moves. So once that has
// happened, or the wait has grown long, it naps for a small share of the time that has been waited.
static void rest(double since, int *crowded) {
	double now = MPI_Wtime(), waited = now - since;
	if (waited < 0.0001) return;
	if (*crowded || waited > 0.016) {
		struct timespec nap = {0, waited > 0.016 ? 1000000 : waited / 16 * 1e9};
		nanosleep(&nap, 0);
	} else {
		sched_yield();
		*crowded = MPI_Wtime() - now > 0.0005;
	}
}

int pregel_swap(const pregel_parcel *out, pregel_parcel *in) {
	for (int r = 0; r < ranks; r++) {
		requests[r] = requests[ranks + r] = MPI_REQUEST_NULL;
		if ((peers[r].awaited = r != rank)) TRY(MPI_Isend(out[r].data, out[r].size, MPI_BYTE, r, DATA, MPI_COMM_WORLD, &requests[r]));
	}
	int crowded = 0;
	for (double news = MPI_Wtime();; rest(news, &crowded)) {
		int done, awaited = 0;
		for (int r = 0; r < ranks; r++) {
			if (!peers[r].awaited) continue;
			TRY(receive(r, &in[r]));
			if (peers[r].awaited) awaited++;
			else news = MPI_Wtime();
		}
		TRY(MPI_Testall(2 * ranks, requests, &done, MPI_STATUSES_IGNORE));
		TRY(pregel_beat());
		if (done && !awaited) return MPI_SUCCESS;
		for (silent = 0; silent < ranks; silent++) {
			if (patience && peers[silent].silence > patience) return PREGEL_SILENT;
		}
	}
}

// MPI must be left with no message on its way. So once all ranks are here, they stop beating, and say how often they have.
int pregel_finish(void) {
	pregel_parcel out[ranks], in[ranks];
	for (int r = 0; r < ranks; r++) out[r] = (pregel_parcel){(char *)&peers[r].beats_sent, 0};
	TRY(pregel_swap(out, in));
	beating = 0;
	for (int r = 0; r < ranks; r++) out[r].size = sizeof(long);
	TRY(pregel_swap(out, in));
	for (int r = 0; r < ranks; r++) {
		while (r != rank && peers[r].beats_heard < *(long *)in[r].data) TRY(hear(r));
		TRY(MPI_Wait(&peers[r].beat, MPI_STATUS_IGNORE));
	}
	return MPI_Finalize();
}
