// What openmpi.go calls. One function may run at a time. Each returns a code of MPI, or PREGEL_SILENT.

#define PREGEL_SILENT (-1)

typedef struct {
	char *data;
	int size;
} pregel_parcel;

// pregel_silent is the rank that has not been heard from, after PREGEL_SILENT.
int pregel_silent(void);

// pregel_start grants 0 unless any thread may call MPI. A rank is given up after patience seconds, unless that is 0.
int pregel_start(int patience, int *granted, int *rank, int *ranks);

// pregel_beat tells the other ranks that this one lives, unless it has within a second.
int pregel_beat(void);

// pregel_swap sends a parcel to each other rank, and receives one from each, which is valid until the next call.
int pregel_swap(const pregel_parcel *out, pregel_parcel *in);

int pregel_finish(void);
