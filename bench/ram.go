package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"time"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// holdCommand, as the first argument, has the benchmark hold memory for its parent.
const holdCommand = "hold-all-but"

// leaveOnly occupies all the available memory except the given number of bytes, until release is called. A budget
// alone would leave every file in the page cache. A child process holds the memory, so that the child is killed if
// memory runs out, and the measurement then fails.
func leaveOnly(bytes int64) (release func()) {
	self, err := os.Executable()
	fault.Check(err)
	child := exec.Command(self, holdCommand, fmt.Sprint(bytes))
	child.Stderr = os.Stderr
	stdin, err := child.StdinPipe()
	fault.Check(err)
	ready, err := child.StdoutPipe()
	fault.Check(err)
	fault.Check(child.Start())
	if _, err := bufio.NewReader(ready).ReadString('\n'); err != nil {
		fault.Throwf("the memory could not be held: %w", child.Wait())
	}
	return func() {
		fault.Check(stdin.Close())
		if err := child.Wait(); err != nil {
			fault.Throwf("the memory was not held to the end: %w", err)
		}
	}
}

// hold is the main function of the child that leaveOnly starts. It ends when its standard input is closed.
func hold(argument string) (err error) {
	defer fault.Catch(&err)
	const piece = 64 << 20
	leave, err := strconv.ParseInt(argument, 10, 64)
	fault.Check(err)
	prepareToHold()
	for available, _ := disk.AvailableMemory(); available >= leave+piece; available, _ = disk.AvailableMemory() {
		occupy(piece)
	}
	fmt.Println("held")
	_, err = io.Copy(io.Discard, os.Stdin)
	return err
}

// watchingDisk calls run, and adds to the outcome the largest drop of the free space under dir during the call.
func watchingDisk(dir string, run func() outcome) outcome {
	before, _ := disk.Free(dir)
	stop := make(chan struct{})
	lowest := make(chan int64, 1)
	go func() {
		least := before
		for tick := time.Tick(100 * time.Millisecond); ; {
			select {
			case <-tick:
				free, _ := disk.Free(dir)
				least = min(least, free)
			case <-stop:
				lowest <- least
				return
			}
		}
	}()
	o := run()
	close(stop)
	o.disk = before - <-lowest
	return o
}
