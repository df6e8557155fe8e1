package main

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A plan is a list of routes. Each route lists the customers that one vehicle visits between leaving the depot and
// coming back.
type plan [][]stop

func (p plan) clone() plan {
	p = slices.Clone(p)
	for i := range p {
		p[i] = slices.Clone(p[i])
	}
	return p
}

func (in *instance) cost(p plan) (total float64) {
	for _, route := range p {
		at := depot
		for _, next := range route {
			total += in.distance(at, next)
			at = next
		}
		total += in.distance(at, depot)
	}
	return total
}

func (in *instance) load(route []stop) (total float64) {
	for _, c := range route {
		total += in.demands[c]
	}
	return total
}

func (in *instance) formatCost(cost float64) string {
	if in.round {
		return strconv.FormatFloat(cost, 'f', 0, 64)
	}
	return strconv.FormatFloat(cost, 'f', 3, 64)
}

func (in *instance) validate(p plan) error {
	if in.tour && len(p) > 1 {
		return fmt.Errorf("a tour is one route, not %d", len(p))
	}
	visited := make([]bool, len(in.points))
	for i, route := range p {
		for _, c := range route {
			if c < 1 || int(c) >= len(visited) {
				return fmt.Errorf("route %d has customer %d, and they are numbered 1 to %d", i+1, c, len(visited)-1)
			} else if visited[c] {
				return fmt.Errorf("customer %d is visited twice", c)
			}
			visited[c] = true
		}
		if load := in.load(route); load > in.capacity*(1+1e-12) { // sums of fractions round
			return fmt.Errorf("route %d carries %v, above the capacity of %v", i+1, load, in.capacity)
		}
	}
	if missed := slices.Index(visited[1:], false); missed >= 0 {
		return fmt.Errorf("customer %d is not visited", missed+1)
	}
	return nil
}

func (p plan) writeRoutes(w *bytes.Buffer) {
	for i, route := range p {
		fmt.Fprintf(w, "Route #%d: %s\n", i+1, strings.Trim(fmt.Sprint(route), "[]"))
	}
}

// readPlan reads a .sol file, and warns if the file claims a cost that differs from the plan's real cost.
func (in *instance) readPlan(path string, log io.Writer) (p plan, err error) {
	lines, err := readLines(path)
	claimed := math.NaN()
	for i, line := range lines {
		line = strings.ToLower(strings.TrimSpace(line))
		_, customers, _ := strings.Cut(line, ":")
		if rest, isCost := strings.CutPrefix(line, "cost"); isCost {
			claimed, _ = strconv.ParseFloat(strings.Trim(rest, ": \t"), 64)
		} else if strings.HasPrefix(line, "route") && err == nil {
			p = append(p, nil)
			for field := range strings.FieldsSeq(customers) {
				c, err := strconv.ParseInt(field, 10, 32)
				if err != nil {
					return nil, fmt.Errorf("%s:%d: %.40q is not the number of a customer", path, i+1, field)
				}
				p[len(p)-1] = append(p[len(p)-1], stop(c))
			}
		}
	}
	if err == nil && in.validate(p) == nil && math.Abs(claimed-in.cost(p)) > 0.01 {
		_, _ = fmt.Fprintf(log, "warning: %s claims the cost %v; does it need --round=%t?\n", path, claimed, !in.round)
	}
	return p, err
}
