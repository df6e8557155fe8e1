//go:build unix

package console

import (
	"os"
	"os/signal"
	"syscall"
)

// OnUserSignal calls act at each SIGUSR1, which mpirun and Slurm can pass on to the ranks, until stop is called.
func OnUserSignal(act func()) (stop func() error) {
	signals, stopped := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, syscall.SIGUSR1)
	go func() {
		defer close(stopped)
		for range signals {
			act()
		}
	}()
	return func() error {
		signal.Stop(signals)
		close(signals)
		<-stopped
		return nil
	}
}
