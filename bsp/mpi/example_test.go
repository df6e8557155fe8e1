package mpi_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/bsp/mpi"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/components"
)

// Every rank runs this, under mpirun.
func ExampleJoin() {
	world, err := mpi.Join()
	if err != nil {
		log.Fatal(err)
	}
	cluster := bsp.NewCluster(world)
	job := func() error {
		g, err := graph.Open("edges.store", nil)
		if err != nil {
			return err
		}
		defer g.Close()
		p, err := components.Weak(context.Background(), g, bsp.Across(cluster))
		if err != nil {
			return err
		}
		if world.Rank() == 0 {
			fmt.Println(p.Count, "components")
		}
		return p.Close()
	}
	if err := errors.Join(cluster.Finish(job()), world.Close()); err != nil {
		log.Fatal(err)
	}
}
