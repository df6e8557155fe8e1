package format

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
)

var konectBanner = regexp.MustCompile(`^%\s*(sym|asym|bip)[ \t]+(\w+)`)

func isKONECT(t *text) bool { return konectBanner.Match(t.carry) }

// readKONECT reads an edge list whose first comments say what it is.
func readKONECT(l *loader, t *text) {
	banner := konectBanner.FindStringSubmatch(string(t.carry[:min(len(t.carry), 200)]))
	sample := t.sample()
	sample.next()
	if banner == nil {
		sample.fail("expected KONECT's first line, such as \"%% sym unweighted\"")
	}
	d := &dialect{separator: blanks, width: 4, columns: columns{target: 1, weight: -1, reverse: -1, named: true}, kind: -1, mark: '.'}
	switch kind := banner[2]; {
	case kind == "unweighted":
	case kind == "positive" && l.Duplicates == graph.AddWeights:
		d.weight, l.findings.Weights = 2, "the counts in column 3"
	case kind == "positive":
		l.remark("the third column counts repeats, and is a weight only with --duplicates sum")
	case strings.HasSuffix(kind, "weighted") || strings.HasSuffix(kind, "signed"):
		d.weight, l.findings.Weights = 2, "column 3"
	default:
		sample.fail("KONECT networks of the kind %q are not supported", kind)
	}
	var counts []uint64 // lines, and the vertices on each side
	if line, _ := sample.next(); isComment(line) {
		for _, field := range words(nil, line[1:]) {
			if n, ok := parseCount(field); ok && len(counts) < 3 {
				counts = append(counts, n)
			}
		}
		counts = counts[:len(counts)/3*3]
	}
	l.undirected = banner[1] != "asym"
	if banner[1] == "bip" && !l.Bipartite {
		d.rename = l.separateSides(counts)
	}
	if rows, _ := sampleTable(t, blanks); commonWidth(rows) == 4 {
		d.kept = l.keepColumns([]column{3: {name: "time"}}, true)
	}
	d.readRows(t)
	if len(counts) > 0 && (banner[2] != "positive" || l.edgesRead() > counts[0]) {
		l.expectEdges(t, counts[0], l.edgesRead(), "edges")
	}
}

// separateSides renames the vertices of a bipartite network, whose columns are numbered apart.
func (l *loader) separateSides(counts []uint64) func(at *lines, from, to []byte) (_, _ []byte) {
	if len(counts) == 0 {
		l.remark("the two sides are numbered apart, so their ids begin with L and R")
		return func(_ *lines, from, to []byte) (_, _ []byte) {
			return slices.Concat([]byte("L"), from), slices.Concat([]byte("R"), to)
		}
	}
	left, right := counts[1], counts[2]
	l.remark("the two sides are numbered apart, so %d is added to the second", left)
	return func(at *lines, from, to []byte) (_, _ []byte) {
		return []byte(itoa(at.vertex(from, left))), []byte(itoa(left + at.vertex(to, right)))
	}
}
