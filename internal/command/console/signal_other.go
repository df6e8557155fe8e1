//go:build !unix

package console

// OnUserSignal does nothing, because this system has no SIGUSR1.
func OnUserSignal(func()) (stop func() error) { return func() error { return nil } }
