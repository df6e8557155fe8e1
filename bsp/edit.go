package bsp

// edit applies what the program asked of its editor in the last superstep. It
// comes after that superstep's broadcasts have left, along the edges as they were.
func (e *engine[V, M]) edit() {
	if !e.Editor.Pending() {
		return
	}
	e.Editor.EditVertices(e.agenda.marks, e.states.remove, e.states.restore)
	e.inParallel(parallelWork, phase{e.Editor.EditEdges, e.Editor.RequestEdges})
	e.Editor.Finish()
}
