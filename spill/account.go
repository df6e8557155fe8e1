package spill

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// An Account is one owner's part of a budget, which is given back all at once. A program that holds much memory of its
// own can charge that memory to an account, so that graphs and runs leave room for it. An Account is safe for
// concurrent use.
type Account struct {
	budget *Budget
	held   atomic.Int64
	busy   atomic.Bool
}

// NewAccount returns an account that holds nothing yet.
func (b *Budget) NewAccount() *Account { return &Account{budget: b} }

// Charge records that the owner holds more bytes, or fewer if bytes is negative. It does not check the limit.
func (a *Account) Charge(bytes int64) {
	a.held.Add(bytes)
	a.budget.used.Add(bytes)
}

// Require charges bytes that cannot be spilled. If the budget has no room for
// them, it charges nothing and returns an error that names the budget needed.
func (a *Account) Require(bytes int64, purpose string) error {
	for b := a.budget; ; {
		used := b.used.Load()
		if used+bytes > b.limit {
			return &fault.Shortage{Limit: b.limit, Need: used + bytes, Purpose: purpose}
		}
		if b.used.CompareAndSwap(used, used+bytes) {
			a.held.Add(bytes)
			return nil
		}
	}
}

// patience is how long Await gives the results of finished runs to be closed.
const patience = 2 * time.Second

// Await charges bytes as [Account.Require] does, but waits for other accounts to give memory back. It gives up when ctx
// ends, or when no account of the budget has been busy for two seconds.
func (a *Account) Await(ctx context.Context, bytes int64, purpose string) error {
	b := a.budget
	var shifts int64
	var lastBusy time.Time
	for pause := 50 * time.Microsecond; ; pause = min(2*pause, 5*time.Millisecond) {
		err := a.Require(bytes, purpose)
		if err == nil || overhead+a.held.Load()+bytes > b.limit {
			return err
		}
		if now := b.shifts.Load(); now != shifts || b.busy.Load() > 0 {
			shifts, lastBusy = now, time.Now()
		}
		if time.Since(lastBusy) > patience && pause >= time.Millisecond {
			return err
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}

// SetBusy says whether the owner is doing work that will end by itself and give memory back, and so is worth waiting
// for in [Account.Await]. A run's account is busy while the run lasts.
func (a *Account) SetBusy(busy bool) {
	switch {
	case a.busy.Swap(busy) == busy:
	case busy:
		a.budget.shifts.Add(1)
		a.budget.busy.Add(1)
	default:
		a.budget.busy.Add(-1)
	}
}

// Close gives back all that the account holds.
func (a *Account) Close() {
	a.budget.used.Add(-a.held.Swap(0))
	a.SetBusy(false)
}
