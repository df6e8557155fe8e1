package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
)

// triangles compares the count of triangles with GAP's, and also measures it under a budget.
func (b *bench) triangles() {
	g := b.kronecker(b.scale - 2)
	heading("Job, "+g.name, "Time", "Peak RssAnon", "GAP tc", "Ratio")
	for _, args := range []string{"triangles", "triangles --memory 512MiB", "lcc --memory 512MiB"} {
		runs := several(b.repeat, func() measurement { return b.measure(args+" --undirected", g.path) })
		ours := each(runs, computeTime)
		peer := []string{"", ""}
		if b.gap != "" && args == "triangles" {
			theirs := numbers(trialTime, b.runGAP(fmt.Sprint("tc -s -n ", b.repeat, " -f"), g.path))
			peer = []string{spread(theirs, "s"), spreadOfRatios(ours, theirs)}
		}
		row(append([]string{"`" + args + "`", spread(ours, "s"), highestPeak(runs)}, peer...)...)
	}
}

// steiner prints each method's gap to the best known weights of the PACE Track 3 files.
func (b *bench) steiner() {
	dir := filepath.Join(os.Getenv("PREGEL_TESTDATA"), "steiner")
	table, err := os.ReadFile(filepath.Join(dir, "best.tsv"))
	if err != nil {
		fmt.Println("\nPREGEL_TESTDATA does not hold steiner/best.tsv, so there is no table of Steiner trees.")
		return
	}
	known := regexp.MustCompile(`(?m)^(instance\S*)\t(\d+)`).FindAllStringSubmatch(string(table), -1)
	heading(fmt.Sprint("Method, on ", len(known), " files"), "Mean gap", "Worst gap", "Median time", "Longest time")
	for _, flags := range []string{
		"--method tree", "--method mehlhorn", "--method kmb", "--method grow", "--method best", "--time-limit 10s",
	} {
		var gaps, times []float64
		mean := 0.0
		for _, instance := range known {
			m := b.measure("steiner "+flags, filepath.Join(dir, instance[1]))
			best, _ := strconv.ParseFloat(instance[2], 64)
			gap := 100 * (m.Result["weight"]/best - 1)
			gaps = append(gaps, gap)
			times = append(times, m.Compute)
			mean += gap / float64(len(known))
		}
		row("`"+flags+"`", fmt.Sprintf("%.2f%%", mean), fmt.Sprintf("%.1f%%", slices.Max(gaps)),
			seconds(median(times)), seconds(slices.Max(times)))
	}
}

// halting prints what halting and batching save in the method kmb, with the terminals in one part of a road graph.
func (b *bench) halting() {
	road := b.generated("road", "grid --side 200 --max-weight 1000", 0)
	var terminals []string
	for i := range 64 {
		terminals = append(terminals, fmt.Sprint((70+i/8*7)*200+70+i%8*7))
	}
	heading("kmb", "Edges relaxed", "Supersteps", "Time")
	for _, flags := range []string{"--batch 1 --no-halting", "--batch 1", "--batch 16 --no-halting", "--batch 16"} {
		m := b.timed("steiner --method kmb --terminals "+strings.Join(terminals, ",")+" "+flags, road)
		row("`"+flags+"`", humanize.Comma(int64(m.Result["edges_relaxed"])),
			fmt.Sprint(m.Supersteps), seconds(m.Compute))
	}
}
