package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

type transfer struct {
	From   int64     `parquet:"from"`
	To     int64     `parquet:"to"`
	Time   time.Time `parquet:"time,timestamp(millisecond)"`
	Amount float64   `parquet:"amount"`
	Type   string    `parquet:"type"`
	Memo   string    `parquet:"memo"`
}

const accounts = 700

func frozen(account int64) bool { return account%11 == 5 }

// serial goes through the transfers once, in order of time.
func serial(all []transfer) string {
	arrival := slices.Repeat([]int64{-1}, accounts)
	arrival[0] = 0
	for _, x := range slices.SortedFunc(slices.Values(all), func(a, b transfer) int { return a.Time.Compare(b.Time) }) {
		there := arrival[x.From]
		if there >= 0 && there < x.Time.Unix() && x.Type == "wire" && x.Amount > 100 &&
			!frozen(x.From) && arrival[x.To] < 0 {
			arrival[x.To] = x.Time.Unix()
		}
	}
	var text strings.Builder
	for account, at := range arrival {
		fmt.Fprintf(&text, "%d\t%d\n", account, at)
	}
	return text.String()
}

func command(out io.Writer, args string, options ...bsp.Option) *cobra.Command {
	c := cli.Program("transfers", new(follow))
	run := c.Run
	c.Run = func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		for _, column := range job.Graph.Columns() {
			if column.Name == "memo" && !job.Graph.Info().Stored {
				return nil, errors.New("a column was read for nothing")
			}
		}
		job.Options = slices.Concat(job.Options, options)
		return run(ctx, job)
	}
	cmd := c.Cobra()
	cmd.SilenceUsage = true
	cmd.SetArgs(strings.Fields("--source 0 " + args))
	cmd.SetOut(out)
	cmd.SetErr(io.Discard)
	return cmd
}

func TestEveryWayGivesTheSerialAnswer(t *testing.T) {
	r, dir := testkit.Rand(1), t.TempDir()
	var all []transfer
	var text, people strings.Builder
	text.WriteString("from,to,time,amount,type,memo\n")
	for i := range 12_000 {
		x := transfer{
			r.Int64N(1 + r.Int64N(accounts)), r.Int64N(accounts), time.Unix(1.7e9+r.Int64N(1e7), 0).UTC(),
			float64(r.IntN(30_000)) / 100, []string{"wire", "card"}[r.IntN(2)], fmt.Sprint("no. ", i),
		}
		if i%4 == 3 {
			x.From, x.To = all[i-1].From, all[i-1].To
		}
		all = append(all, x)
		fmt.Fprintf(&text, "%d,%d,%s,%.2f,%s,%s\n",
			x.From, x.To, x.Time.Format(time.DateTime), x.Amount, x.Type, x.Memo)
	}
	people.WriteString("id,frozen\n")
	for account := range int64(accounts) {
		fmt.Fprintf(&people, "%d,%t\n", account, frozen(account))
	}
	csv := testkit.File(t, "t.csv", text.String())
	table := testkit.File(t, "a.csv", people.String())
	columnar := filepath.Join(dir, "t.parquet")
	store := filepath.Join(dir, "store")
	testkit.Check(t, parquet.WriteFile(columnar, all))
	testkit.Closing[*graph.Graph](t)(format.Read(t.Context(), csv, format.Options{
		Options: graph.Options{Store: store, Duplicates: graph.KeepAll}, Vertices: table,
		Keep: []string{format.All},
	}))

	want := serial(all)
	if lost := strings.Count(want, "-1"); lost < accounts/20 || lost > accounts*3/4 {
		t.Fatalf("%d accounts are not reached, which makes a poor test", lost)
	}
	var out strings.Builder
	check := func(way string, err error) {
		t.Helper()
		if err != nil || out.String() != want {
			t.Errorf("%s: the answer differs: %v", way, err)
		}
		out.Reset()
	}
	for _, input := range []string{
		csv + " --vertices " + table, columnar + " --vertices " + table, store, store + " --where amount>50",
	} {
		check(input, command(&out, input+" --workers 3").ExecuteContext(t.Context()))
		check(input+", spilled", command(&out, input, bsp.Memory(spill.Always(dir))).ExecuteContext(t.Context()))

		saving := input + " --checkpoint-every 1 --checkpoint " + t.TempDir()
		testkit.Fails(t, command(&out, saving+" --max-supersteps 3").ExecuteContext(t.Context()), "still active")
		check(input+", resumed", command(&out, saving+" --resume").ExecuteContext(t.Context()))

		var ranks sync.WaitGroup
		errs := make([]error, 3)
		for rank, x := range exchange.Local(len(errs)) {
			ranks.Go(func() { _, errs[rank] = console.Spread(t.Context(), command(&out, input), x) })
		}
		ranks.Wait()
		check(input+", on ranks", cmp.Or(errs...))
	}
	testkit.Fails(t, command(&out, csv).ExecuteContext(t.Context()), `no column "frozen"`, `"amount"`)
}
