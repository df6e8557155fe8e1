package main

import (
	_ "embed"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os/exec"
	"strconv"

	"github.com/pregel-go/pregel/internal/base/fault"
)

//go:embed similar.py
var similarScript string

// A purchases is the shape of a random table of users and items.
type purchases struct {
	name               string
	users, items, rows int
	skew               float64 // 1 makes all users and items equally likely, and more favours the first of them
}

var purchaseTables = []purchases{
	{"Even", 200_000, 50_000, 2_000_000, 1},
	{"Skewed", 200_000, 50_000, 2_000_000, 2},
	{"Dense", 6000, 4000, 1_000_000, 1.5},
}

func (b *bench) purchaseFile(p purchases) string {
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // repeatable by design
	pick := func(n int) int { return int(float64(n) * math.Pow(random.Float64(), p.skew)) }
	return b.writtenBy("purchases "+p.name, p.rows, func(w io.Writer, _ int) {
		_, _ = fmt.Fprintln(w, pick(p.users), pick(p.items))
	})
}

// similar compares the search for similar items with SciPy's sparse product. Both sides use one core.
func (b *bench) similar() {
	if b.python == "" {
		fmt.Println("\n-python does not name a Python that has SciPy, so there is no table of that.")
		return
	}
	const k = "10"
	heading("Table", "Rows", "`similar`", "SciPy's product", "With scores and the best "+k, "Ours / the product")
	for _, p := range purchaseTables {
		path := b.purchaseFile(p)
		var ours, products, totals []float64
		for range b.repeat {
			var product, total, pairs float64
			log := execute(exec.Command(b.python, "-c", similarScript, path, k)).log
			if _, err := fmt.Sscan(log, &product, &total, &pairs); err != nil {
				fault.Throwf("SciPy on the table %s: %s", p.name, log)
			}
			m := b.measure("similar --bipartite --neighbors in --workers 1 --k "+k, path)
			if m.Result["rows"] != pairs {
				fault.Throwf("the table %s gives %v pairs, and %v by SciPy", p.name, m.Result["rows"], pairs)
			}
			ours, products, totals = append(ours, m.Compute), append(products, product), append(totals, total)
		}
		row(p.name, strconv.Itoa(p.rows), spread(ours, "s"), spread(products, "s"), spread(totals, "s"),
			spreadOfRatios(ours, products))
	}
}
