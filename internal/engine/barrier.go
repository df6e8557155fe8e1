package engine

import (
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/shared"
	"github.com/pregel-go/pregel/vertex"
)

// barrier ends a superstep, and reports whether that superstep was the last.
func (e *engine) barrier() (last bool) {
	var total tally
	e.collect(&total)
	e.stats.step.Active, e.stats.step.Messages = total.vertices.Computed, total.mail.Messages
	e.activity.Commit(&total.vertices)
	e.mail.Commit(&total.mail)
	e.values.Flush()
	e.state().Commit(e.schedule, e.config.Cluster)

	idle := total.mail.Quiet() && total.vertices.Awake == 0 && !e.state().Editor.Pending()
	if e.program.master == nil {
		return idle
	}
	return e.askMaster(idle)
}

// A tally counts what has been done in a superstep.
type tally struct {
	vertices activity.Tally
	mail     boxes.Tally
	editing  bool
}

// collect adds up the tallies of all ranks.
func (e *engine) collect(total *tally) {
	e.activity.Collect(&total.vertices)
	e.mail.Collect(&total.mail)
	if e.run.Alone() {
		return
	}
	total.editing = e.state().Editor.Pending()
	all := exchange.Gather(e.config.Cluster, exchange.Tallies, *total)
	*total = tally{}
	for i := range all {
		total.vertices.Add(&all[i].vertices)
		total.mail.Add(&all[i].mail)
		if all[i].editing {
			e.state().Editor.Expect()
		}
	}
}

func (e *engine) askMaster(idle bool) (last bool) {
	c := opaque.Open(&e.control)
	*c = shared.Control{Run: e.run, Idle: idle, Wake: c.Wake[:0]}
	e.run.Account.SetBusy(false) // The master may make a run of its own.
	e.program.master.Master((*vertex.Master)(&e.control))
	e.run.Account.SetBusy(true)
	if c.Stop {
		return true
	}
	if c.WakeAll {
		e.activity.WakeAll()
	}
	for _, v := range c.Wake {
		e.activity.Wake(v)
	}
	return idle && !e.config.Cluster.Any(e.activity.Awake() > 0)
}
