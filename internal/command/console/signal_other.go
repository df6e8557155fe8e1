//go:build !unix

package console

// OnUserSignal does nothing, as there is no SIGUSR1.
func OnUserSignal(func()) (stop func() error) { return func() error { return nil } }
