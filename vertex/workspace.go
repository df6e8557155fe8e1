package vertex

import "github.com/pregel-go/pregel/internal/engine/shared"

// A Workspace gives each worker a value of type T to work in, such as a map or an array of counters that would be slow
// to make in every call. Which vertices share a worker is unspecified, and no checkpoint holds a workspace. So the
// result of a call must not depend on what earlier calls have left there, and no value or message may point into it.
type Workspace[T any] struct {
	_     [0]*T
	inner shared.Workspace
}

// NewWorkspace returns a workspace in which each worker's value starts as zero. T may be any type.
func NewWorkspace[T any](s *Setup) *Workspace[T] {
	w := new(Workspace[T])
	shared.InitWorkspace[T](&w.inner, s.state())
	return w
}

// Reserve says that each worker's value will hold up to so many bytes, which the run then sets aside within its budget.
// Only Setup may call it.
func (w *Workspace[T]) Reserve(bytes int64) { w.inner.Reserve(bytes) }

// Of returns the value of the worker that is computing v. The pointer must not be kept after Compute returns.
func (w *Workspace[T]) Of(v Any) *T { return shared.WorkspaceOf[T](&w.inner, v.context()) }
