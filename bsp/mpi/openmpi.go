//go:build mpi

package mpi

/*
#cgo pkg-config: ompi-c
#include <mpi.h>
#include "swap.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync"
	"time"
	"unsafe"
)

// A link is this process's use of MPI.
type link struct {
	rank, timeout int
	closing       chan struct{}
	closed        chan error

	mu      sync.Mutex // held during each call to MPI
	broken  error      // the first error, after which no call is made
	out, in []C.pregel_parcel
	own     []byte
}

func join(timeout int) (*World, error) {
	l := &link{timeout: timeout, closing: make(chan struct{}), closed: make(chan error)}
	started := make(chan error)
	go l.run(started)
	if err := <-started; err != nil {
		return nil, err
	}
	return &World{rank: l.rank, ranks: len(l.out), swap: l.swap, close: l.close}, nil
}

// run starts and ends MPI, because one thread must do both. In between it sends heartbeats, however long a
// superstep takes.
func (l *link) run(started chan<- error) {
	runtime.LockOSThread()
	var granted, rank, ranks C.int
	err := l.call("start", func() C.int { return C.pregel_start(C.int(l.timeout), &granted, &rank, &ranks) })
	if err == nil && granted == 0 {
		err = errors.New("this MPI does not allow threads; Go needs the level MPI_THREAD_SERIALIZED")
	}
	l.rank = int(rank)
	l.out, l.in = make([]C.pregel_parcel, ranks), make([]C.pregel_parcel, ranks)
	started <- err
	if err != nil {
		return
	}
	for tick := time.Tick(time.Second / 4); ; {
		select {
		case <-tick:
			_ = l.call("reach the other ranks", func() C.int { return C.pregel_beat() }) // the next call fails too
		case <-l.closing:
			l.closed <- l.call("finish", func() C.int { return C.pregel_finish() })
			return
		}
	}
}

func (l *link) call(task string, do func() C.int) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.broken != nil {
		return l.broken
	}
	switch code := do(); code {
	case C.MPI_SUCCESS:
	case C.PREGEL_SILENT:
		l.broken = fmt.Errorf("rank %d has heard nothing from rank %d for %d s; its machine or the link to it is down",
			l.rank, C.pregel_silent(), l.timeout)
	default:
		var text [C.MPI_MAX_ERROR_STRING]C.char
		var length C.int
		C.MPI_Error_string(code, &text[0], &length)
		l.broken = fmt.Errorf("MPI could not %s: %s", task, C.GoStringN(&text[0], length))
	}
	return l.broken
}

func (l *link) swap(out [][]byte) (in [][]byte, err error) {
	var pins runtime.Pinner
	defer pins.Unpin()
	defer clear(l.out)
	for rank, parcel := range out {
		if len(parcel) > math.MaxInt32 {
			return nil, l.abandon(fmt.Errorf(
				"rank %d has a value or message too large for MPI, which takes 2 GiB at once", l.rank))
		} else if len(parcel) > 0 {
			pins.Pin(&parcel[0])
			l.out[rank] = C.pregel_parcel{data: (*C.char)(unsafe.Pointer(&parcel[0])), size: C.int(len(parcel))}
		}
	}
	if err := l.call("exchange", func() C.int { return C.pregel_swap(&l.out[0], &l.in[0]) }); err != nil {
		return nil, err
	}
	for _, parcel := range l.in {
		in = append(in, unsafe.Slice((*byte)(unsafe.Pointer(parcel.data)), parcel.size))
	}
	l.own = append(l.own[:0], out[l.rank]...)
	in[l.rank] = l.own
	return in, nil
}

// abandon marks the link as broken. When this rank then exits, the launcher ends the other ranks.
func (l *link) abandon(err error) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.broken = err
	return err
}

func (l *link) close() error {
	close(l.closing)
	return <-l.closed
}
