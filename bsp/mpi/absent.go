//go:build !mpi

package mpi

import "errors"

func join(int) (*World, error) {
	return nil, errors.New("this program was built without MPI; build it again with -tags mpi")
}
