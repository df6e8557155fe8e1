//go:build mpi

package mpi

/*
#cgo pkg-config: ompi-c
#include <mpi.h>

// MPI's handles are macros that cgo cannot use, so they stay in here.

static int start(int *granted, int *rank, int *ranks) {
	int level, code = MPI_Init_thread(0, 0, MPI_THREAD_FUNNELED, &level);
	if (code != MPI_SUCCESS) return code;
	*granted = level >= MPI_THREAD_FUNNELED;
	MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	return MPI_Comm_size(MPI_COMM_WORLD, ranks);
}

static int swap_counts(int *out, int *in) {
	return MPI_Alltoall(out, 1, MPI_INT, in, 1, MPI_INT, MPI_COMM_WORLD);
}

static int swap_bytes(void *out, int *out_counts, int *out_starts, void *in, int *in_counts, int *in_starts) {
	return MPI_Alltoallv(out, out_counts, out_starts, MPI_BYTE, in, in_counts, in_starts, MPI_BYTE, MPI_COMM_WORLD);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"unsafe"
)

// A thread makes every call to MPI, as the level FUNNELED demands.
type thread struct {
	calls   chan func() error
	results chan error
	out, in parcel
}

// A parcel is the parts for or from all ranks, end to end.
type parcel struct {
	data           []byte
	counts, starts []C.int
}

func join() (*World, error) {
	t := &thread{calls: make(chan func() error), results: make(chan error)}
	go func() {
		runtime.LockOSThread()
		for call := range t.calls {
			t.results <- call()
		}
	}()
	var granted, rank, ranks C.int
	err := t.do(func() error { return status("start", C.start(&granted, &rank, &ranks)) })
	if err == nil && granted == 0 {
		err = errors.New("this MPI does not allow threads; Go needs the level MPI_THREAD_FUNNELED")
	}
	if err != nil {
		close(t.calls)
		return nil, err
	}
	for _, p := range []*parcel{&t.out, &t.in} {
		p.counts, p.starts = make([]C.int, ranks), make([]C.int, ranks)
	}
	return &World{rank: int(rank), ranks: int(ranks), swap: t.swap, close: t.close}, nil
}

func (t *thread) do(call func() error) error {
	t.calls <- call
	return <-t.results
}

func (t *thread) swap(out [][]byte) (in [][]byte, err error) {
	// Counts are C ints. Each part is held to its share of one, so the sums fit too;
	// a count of -1 tells every rank that this one cannot go on.
	fits := !slices.ContainsFunc(out, func(part []byte) bool { return len(part) > math.MaxInt32/len(out) })
	t.out.data = t.out.data[:0]
	for rank, part := range out {
		if t.out.counts[rank] = -1; fits {
			t.out.starts[rank], t.out.counts[rank] = C.int(len(t.out.data)), C.int(len(part))
			t.out.data = append(t.out.data, part...)
		}
	}
	if err := t.do(t.swapParcels); err != nil {
		return nil, err
	}
	for rank, start := range t.in.starts {
		in = append(in, t.in.data[start:][:t.in.counts[rank]])
	}
	return in, nil
}

func (t *thread) swapParcels() error {
	if err := status("exchange", C.swap_counts(&t.out.counts[0], &t.in.counts[0])); err != nil {
		return err
	}
	total := 0
	for rank, count := range t.in.counts {
		if count < 0 {
			return fmt.Errorf("rank %d has a value or message too large for MPI, which takes 2 GiB at once", rank)
		}
		t.in.starts[rank], total = C.int(total), total+int(count)
	}
	t.in.data = slices.Grow(t.in.data[:0], total)[:total]
	return status("exchange", C.swap_bytes(
		unsafe.Pointer(unsafe.SliceData(t.out.data)), &t.out.counts[0], &t.out.starts[0],
		unsafe.Pointer(unsafe.SliceData(t.in.data)), &t.in.counts[0], &t.in.starts[0]))
}

func (t *thread) close() error {
	defer close(t.calls)
	return t.do(func() error { return status("finish", C.MPI_Finalize()) })
}

func status(task string, code C.int) error {
	if code == C.MPI_SUCCESS {
		return nil
	}
	var text [C.MPI_MAX_ERROR_STRING]C.char
	var length C.int
	C.MPI_Error_string(code, &text[0], &length)
	return fmt.Errorf("MPI could not %s: %s", task, C.GoStringN(&text[0], length))
}
